// What `simulate` checks in a fit by features.

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "problems/fit/features/assignment.h"
#include "problems/fit/features/features.h"
#include "problems/fit/fit_input.h"
#include "problems/fit/fit_parts.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems::features {
namespace {

// Compares a team's results with the optimum that one process finds, and with what the whole data
// says of the team's weights.
class ColumnAudit final : public Audit {
 public:
  ColumnAudit(const v1::Scenario& scenario, std::shared_ptr<const FitInput> fit,
              std::span<const Part> parts)
      : scenario_(scenario), whole_(std::move(fit)), parts_(parts) {
    const math::BlockOptions options = {.tolerance = scenario.tolerance() / 100};
    reached_ = math::SolveFit(fit_.dataset, fit_.settings, options).certificate.objective;
  }

  absl::Status CheckResult(const v1::Result& result) const override {
    const bool optimal = result.status() == v1::STATUS_OPTIMAL;
    if (!result.has_objective()) return optimal ? Dishonest("optimal, with no objective") : Fine();
    const std::vector<double> weights(result.weights().begin(), result.weights().end());
    if (std::ssize(weights) != fit_.dataset.feature_count())
      return Dishonest("weights are missing");
    if (!std::ranges::all_of(weights, [&](double weight) { return Allowed(weight); })) {
      return absl::InternalError("not within limits: a weight of the result");
    }
    const math::FitCertificate truth =
        math::CertifyFit(fit_.dataset, fit_.settings, weights, result.intercept());
    const double rounding = 1e-9 * std::max(1.0, truth.objective);
    if (std::abs(truth.objective - result.objective()) > rounding) {
      return Dishonest(absl::StrFormat("the objective is given as %.12g, and is %.12g",
                                       result.objective(), truth.objective));
    }
    if (result.has_bound() && result.bound() > reached_ + rounding) {
      return Dishonest(absl::StrFormat("the bound is %.12g, but %.12g can be reached",
                                       result.bound(), reached_));
    }
    math::FitCertificate claim = truth;
    if (claim.bound) claim.bound = result.bound();
    if (optimal && claim.error() > scenario_.tolerance() + 1e-9) {
      return Dishonest(absl::StrFormat("optimal, with an error of %g", claim.error()));
    }
    return Fine();
  }

  absl::Status CheckStores(std::span<const runtime::Records> stores) const override {
    for (size_t agent = 0; agent < stores.size(); ++agent) {
      const auto saved = stores[agent].find(kCheckpointKey);
      if (saved == stores[agent].end()) continue;
      const math::SparseMatrix& matrix = parts_[agent].data->dataset.matrix;
      say::Checkpoint checkpoint;
      checkpoint.ParseFromString(saved->second);
      const auto weights = UnpackWeights(checkpoint.weights(), matrix.column_count());
      for (int column = 0; column < matrix.column_count(); ++column) {
        const bool own = matrix.column(column).size > 0;
        if (weights && (own ? Allowed((*weights)[column]) : Idle((*weights)[column]))) continue;
        return absl::InternalError(
            absl::StrFormat("not within limits: what \"%s\" has stored for its column %d",
                            parts_[agent].agent.name(), column + 1));
      }
    }
    return Fine();
  }

  bool MayStop() const override { return scenario_.has_max_steps(); }

 private:
  static absl::Status Fine() { return absl::OkStatus(); }
  static absl::Status Dishonest(const std::string& why) {
    return absl::InternalError("not honest: " + why);
  }
  bool Allowed(double weight) const {
    return weight >= fit_.settings.penalty.lower && weight <= fit_.settings.penalty.upper;
  }
  bool Idle(double weight) const { return weight == 0 || weight == fit_.settings.penalty.Start(); }

  const v1::Scenario& scenario_;
  const std::shared_ptr<const FitInput> whole_;
  const FitInput& fit_ = *whole_;
  const std::span<const Part> parts_;
  // The objective that one process reaches, which no true bound can exceed.
  double reached_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Audit>> MakeAudit(const Input& input, std::span<const Part> parts,
                                                 const Files& files) {
  EK_ASSIGN_OR_RETURN(v1::Scenario roster, FitRoster(input));
  EK_ASSIGN_OR_RETURN(const TeamConfig config, TeamConfig::From(std::move(roster)));
  std::vector<say::Description> descriptions(parts.size());
  std::ranges::transform(parts, descriptions.begin(),
                         [](const Part& part) { return DescribeColumns(*part.data); });
  EK_RETURN_IF_ERROR(Assignment::From(config, descriptions).status());
  EK_ASSIGN_OR_RETURN(std::shared_ptr<const FitInput> fit, WholeFit(input, files));
  return std::make_unique<ColumnAudit>(input.scenario, std::move(fit), parts);
}

}  // namespace evenkeel::problems::features
