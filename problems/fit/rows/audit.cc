// What `simulate` checks in a fit by rows.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "problems/fit/fit_parts.h"
#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "problems/fit/rows/rows.h"
#include "problems/fit/rows/rows_settings.h"
#include "solver/base/status_macros.h"
#include "solver/fit/rows/local_run.h"

namespace evenkeel::problems::rows {
namespace {

// This many rounds are compared, bit for bit, with a run in one process.
constexpr int64_t kAuditedRounds = 4096;
constexpr double kAuditRounding = 1e-9;

absl::Status Broken(const std::string& what) { return absl::InternalError(what); }

uint64_t HashOfBits(std::span<const double> values) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

class RowsAudit final : public Audit {
 public:
  RowsAudit(std::shared_ptr<const FitInput> fit, TeamConfig config, std::span<const Part> parts)
      : fit_(std::move(fit)),
        config_(std::move(config)),
        settings_(MakeRowsSettings(config_.roster, config_.size())),
        best_(math::SolveFit(fit_->dataset, fit_->settings, {.tolerance = 1e-10}).certificate) {
    if (!math::rows::GoesInRounds(settings_.method)) return;
    std::vector<int> row_counts;
    row_counts.reserve(parts.size());
    for (const Part& part : parts) row_counts.push_back(part.data->dataset.row_count());
    const math::rows::Shards shards(fit_->dataset, row_counts, settings_);
    math::rows::Meter meter;
    const auto run = math::rows::LocalRun::Make(shards, config_.graph, meter, 1);
    while (run->steps() < std::min(kAuditedRounds, settings_.max_steps)) {
      run->Advance({.steps = settings_.max_steps});
      for (const std::vector<double>& average : run->Estimates()) {
        hashes_.push_back(HashOfBits(average));
      }
    }
  }

  absl::Status CheckResult(const v1::Result& result) const override {
    if (!result.has_objective()) {
      return result.status() == v1::STATUS_OPTIMAL ? Broken("optimal without an objective")
                                                   : absl::OkStatus();
    }
    if (result.weights_size() != fit_->dataset.feature_count()) {
      return Broken(absl::StrCat("the model has ", result.weights_size(), " weights"));
    }
    const math::FitCertificate truth =
        math::CertifyFit(fit_->dataset, fit_->settings, Get(result.weights()), result.intercept());
    const double scale = std::max(1.0, truth.objective);
    if (std::abs(truth.objective - result.objective()) > kAuditRounding * scale) {
      return Broken(
          absl::StrCat("the objective is ", truth.objective, ", not ", result.objective()));
    }
    if (result.has_bound() && result.bound() > best_.objective + kAuditRounding * scale) {
      return Broken(absl::StrCat("the bound ", result.bound(), " is above the optimum"));
    }
    const double error = truth.residual.value_or((truth.objective - best_.objective) / scale);
    if (result.status() == v1::STATUS_OPTIMAL && error > settings_.tolerance + kAuditRounding) {
      return Broken(absl::StrCat("optimal is claimed with an error of ", error));
    }
    return absl::OkStatus();
  }

  absl::Status CheckStores(std::span<const runtime::Records> stores) const override {
    std::optional<std::string> model;
    for (int agent = 0; agent < config_.size(); ++agent) {
      const runtime::Records& store = stores[agent];
      if (const auto found = store.find(kModelKey); found != store.end()) {
        if (model && model != found->second) return Broken("two agents end with different models");
        model = found->second;
      }
      for (int k = 0; k < config_.graph.Degree(agent); ++k) {
        EK_RETURN_IF_ERROR(CheckEdge(stores, agent, config_.graph.Neighbour(agent, k)));
      }
      EK_RETURN_IF_ERROR(CheckRound(store, agent));
      EK_RETURN_IF_ERROR(CheckMemory(store));
    }
    return absl::OkStatus();
  }

  bool MayStop() const override { return config_.roster.has_max_steps(); }

 private:
  // The later of an edge's two records is the earlier one plus one move, to the last bit. So the
  // correction terms of its ends cancel, and no loss or repeat has biased the answer.
  absl::Status CheckEdge(std::span<const runtime::Records> stores, int agent, int other) const {
    const auto own =
        ReadRecord<v1::RowsEdgeRecord>(stores[agent], runtime::NumberedKey(kEdgeKey, other));
    if (!own) return absl::OkStatus();
    const auto theirs =
        ReadRecord<v1::RowsEdgeRecord>(stores[other], runtime::NumberedKey(kEdgeKey, agent));
    const uint64_t before = theirs ? theirs->last().number() : 0;
    if (before > own->last().number() || Revision(stores[agent]) != Revision(stores[other])) {
      return absl::OkStatus();
    }
    const math::rows::Edge later = Decode(*own);
    math::rows::Edge earlier = theirs ? Decode(*theirs) : math::rows::Edge(later.own.size(), false);
    if (earlier.Take(Decode(own->last().move())) && earlier.moves == later.moves &&
        earlier.notch == later.notch && earlier.own == later.theirs &&
        earlier.theirs == later.own) {
      return absl::OkStatus();
    }
    return Broken(absl::StrCat(config_.name(agent), " and ", config_.name(other),
                               " disagree on their edge after move ", later.moves));
  }

  static uint32_t Revision(const runtime::Records& store) {
    return ReadRecord<v1::RowsTerms>(store, kTermsKey).value_or(v1::RowsTerms()).revision();
  }

  absl::Status CheckRound(const runtime::Records& store, int agent) const {
    const auto record = ReadRecord<v1::RowsRoundRecord>(store, kRoundKey);
    const int64_t at = record ? (record->round() - 1) * config_.size() + agent : -1;
    if (at < 0 || at >= std::ssize(hashes_)) return absl::OkStatus();
    if (HashOfBits(Decode(*record).TimeAverage()) == hashes_[at]) return absl::OkStatus();
    return Broken(absl::StrCat(config_.name(agent), " differs from a run without faults in round ",
                               record->round()));
  }

  absl::Status CheckMemory(const runtime::Records& store) const {
    const auto record = ReadRecord<v1::RowsMemoryRecord>(store, kMemoryKey);
    if (!record) return absl::OkStatus();
    if (record->staleness() > settings_.staleness) return Broken("an update was too stale");
    const auto [least, most] = std::ranges::minmax(record->turns());
    return most - least <= kStarLead ? absl::OkStatus() : Broken("some agent's rows count more");
  }

  const std::shared_ptr<const FitInput> fit_;
  const TeamConfig config_;
  const math::rows::Settings settings_;
  const math::FitCertificate best_;
  // The hash of each agent's time average after each round, by round and then by agent.
  std::vector<uint64_t> hashes_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Audit>> MakeAudit(const Input& input, std::span<const Part> parts,
                                                 const Files& files) {
  EK_ASSIGN_OR_RETURN(std::shared_ptr<const FitInput> fit, WholeFit(input, files));
  EK_ASSIGN_OR_RETURN(v1::Scenario roster, FitRoster(input));
  EK_ASSIGN_OR_RETURN(TeamConfig config, TeamConfig::From(std::move(roster)));
  return std::make_unique<RowsAudit>(std::move(fit), std::move(config), parts);
}

}  // namespace evenkeel::problems::rows
