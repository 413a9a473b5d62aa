#include "coordinator/inputs/cluster_config.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "coordinator/membership/topology.h"
#include "runtime/machine/rounding.h"
#include "runtime/machine/terms.h"
#include "solver/allocation/baselines.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/graph/path_sampler.h"

namespace evenkeel::coordinator {
namespace {

// These keep messages within their size limit. A clearing's tally takes about 720 bytes a period,
// and a trade has a quote of 56 bytes for each period and each of its tau agents.
constexpr int kMostPeriods = 20000;
constexpr int kMostQuotes = 250000;
constexpr double kShortestPeriodSeconds = 0.01;

// The roster's total with its values as they were read. A constant total stays one value.
v1::Series TotalSeries(const problems::Input& roster) {
  v1::Series total = roster.scenario.total();
  const std::vector<double>& values = roster.problem.total;
  const bool one =
      total.values_size() <= 1 && std::ranges::count(values, values.front()) == std::ssize(values);
  total.mutable_values()->Assign(values.begin(), one ? values.begin() + 1 : values.end());
  return total;
}

absl::Status EnterCalendar(const v1::Scenario& scenario, ClusterConfig& config) {
  if (!scenario::Rolls(scenario)) return absl::OkStatus();
  EK_ASSIGN_OR_RETURN(const scenario::Horizon horizon, scenario::MakeHorizon(scenario));
  if (horizon.start) config.start = absl::ToUnixSeconds(*horizon.start);
  config.replay = scenario.has_speed();
  v1::Calendar& calendar = config.calendar.emplace();
  calendar.set_speed(config.replay ? scenario.speed() : 1);
  calendar.set_timezone(horizon.has_timezone || !horizon.start_has_offset
                            ? scenario.timezone()
                            : absl::FormatTime("%Ez", *horizon.start, horizon.zone));
  const double seconds = absl::ToDoubleSeconds(horizon.length) / calendar.speed();
  if (seconds >= kShortestPeriodSeconds) return absl::OkStatus();
  return FieldError(config.replay ? "speed" : "period_hours",
                    absl::StrFormat("a period would last %g seconds, and one of a horizon that "
                                    "rolls must last at least %g",
                                    seconds, kShortestPeriodSeconds));
}

int64_t TotalQuanta(double total, const v1::Terms& terms, double quantum) {
  return runtime::IsCapped(terms) ? runtime::QuantaWithin(total, quantum)
                                  : runtime::NearestQuanta(total, quantum);
}

}  // namespace

absl::StatusOr<ClusterConfig> ClusterConfig::From(const problems::Input& roster) {
  const v1::Scenario& scenario = roster.scenario;
  const math::Problem& problem = roster.problem;
  ClusterConfig config{
      .total = TotalSeries(roster), .topology = scenario.topology(), .seed = scenario.seed()};
  for (const v1::Agent& agent : scenario.agents()) config.names.push_back(agent.name());
  if (scenario.has_max_steps()) config.max_steps = scenario.max_steps();
  if (!scenario.has_quantum() && problem.devices.empty() &&
      std::ranges::count(problem.total, 0.0) == std::ssize(problem.total)) {
    return absl::InvalidArgumentError(
        "quantum: needed, since neither devices nor a total show how large the amounts are");
  }
  if (problem.market.periods > kMostPeriods ||
      int64_t{problem.market.periods} * scenario.tau() > kMostQuotes) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "periods: a cluster's messages hold at most %d periods, and %d for periods times tau; "
        "`solve` takes more",
        kMostPeriods, kMostQuotes));
  }
  const math::Graph graph = LayOut(config.topology, config.names);

  v1::Terms& terms = config.terms;
  terms.set_quantum(scenario.has_quantum() ? scenario.quantum() : math::DefaultQuantum(problem));
  terms.set_periods(problem.market.periods);
  terms.set_period_hours(problem.market.period_hours);
  terms.set_sense(scenario.sense());
  terms.set_tolerance(problem.market.tolerance);
  terms.set_method(scenario.method());
  terms.set_tau(scenario.tau());
  terms.set_sampling(scenario.sampling());
  terms.set_release_after(scenario.release_after());
  terms.set_heartbeat(std::max(scenario.heartbeat(), HeartbeatFor(graph)));
  if (!runtime::ValidTerms(terms)) {
    return absl::InvalidArgumentError("release_after: must be at most 1e9 seconds");
  }
  if (runtime::TradesAlongPaths(terms) && scenario.probabilities() != "uniform") {
    terms.set_probabilities(scenario.probabilities());
    // Such probabilities depend on all agents' costs, so an agent cannot draw by them alone.
    terms.set_sampling(v1::SAMPLING_ORACLE);
  }
  if (math::IsBaseline(runtime::MethodOf(terms)) && config.max_steps)
    terms.set_max_steps(*config.max_steps);
  if (runtime::TradesAlongPaths(terms) && graph.size() > 1) {
    EK_RETURN_IF_ERROR(math::PathSampler::Make(graph, terms.tau()).status());
  }
  EK_RETURN_IF_ERROR(EnterCalendar(scenario, config));
  return config;
}

scenario::Forecast ClusterConfig::TotalOf(const v1::LedgerRecord& ledger) const {
  const scenario::Timetable timetable(ledger.terms());
  return {total, timetable.PeriodAt(start).value_or(0), ledger.total_patch(), timetable.day()};
}

runtime::Amounts ClusterConfig::TotalIn(const v1::LedgerRecord& ledger) const {
  const std::vector<double> values = TotalOf(ledger).Window(ledger.first_period(), terms.periods());
  runtime::Amounts amounts(runtime::ShapeOf(terms));
  for (int period = 0; period < terms.periods(); ++period) {
    amounts.at(0, period) = TotalQuanta(values[period], terms, ledger.terms().quantum());
  }
  return amounts;
}

absl::Status ClusterConfig::CheckTotal(const v1::Series& series, double quantum) const {
  for (const auto* part : {&series.values(), &series.later()}) {
    for (const double value : *part) {
      if (std::isfinite(value) && runtime::InRange(TotalQuanta(value, terms, quantum))) continue;
      return absl::InvalidArgumentError(absl::StrFormat(
          "total: %g is out of range, since a ledger with a quantum of %g counts only up to %g",
          value, quantum, static_cast<double>(runtime::kMostQuanta) * quantum));
    }
  }
  return absl::OkStatus();
}

uint64_t ClusterConfig::Digest() const {
  // The digest is stored, so it needs a hash that is the same in every build. This is FNV-1a.
  uint64_t digest = 0xcbf29ce484222325;
  for (const char byte : total.SerializeAsString()) {
    digest = (digest ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  }
  return digest;
}

absl::Status ClusterConfig::CheckContinues(const v1::Terms& other) const {
  const bool rolled = runtime::Rolls(other);
  const char* field = other.periods() != terms.periods()                       ? "periods"
                      : other.sense() != terms.sense()                         ? "sense"
                      : rolled && !calendar                                    ? "rolling"
                      : rolled && other.period_hours() != terms.period_hours() ? "period_hours"
                                                                               : nullptr;
  if (field != nullptr) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "%s: differs from the stored ledger's. To change it, start a new ledger with empty stores",
        field));
  }
  EK_RETURN_IF_ERROR(scenario::Timetable(other).PeriodAt(start).status());
  return CheckTotal(total, other.quantum());
}

v1::Terms ClusterConfig::TermsAfter(const v1::Terms& earlier) const {
  v1::Terms amended = terms;
  amended.set_quantum(earlier.quantum());
  if (runtime::Rolls(earlier)) {
    *amended.mutable_calendar() = *calendar;
    amended.mutable_calendar()->set_start(earlier.calendar().start());
  }
  return amended;
}

absl::Status ClusterConfig::Enter(Books& books, uint64_t new_ledger) const {
  const v1::LedgerRecord& ledger = books.ledger();
  if (ledger.has_total_patch() && ledger.roster_digest() != Digest()) {
    books.EditLedger().clear_total_patch();
    books.EditLedger().set_total_revision(ledger.total_revision() + 1);
  }
  if (ledger.founded()) {
    EK_RETURN_IF_ERROR(CheckContinues(books.terms()));
    books.SetTerms(TermsAfter(books.terms()));
    books.SetTotal(TotalIn(ledger));
    return absl::OkStatus();
  }
  EK_RETURN_IF_ERROR(CheckTotal(total, terms.quantum()));
  OpenBooks(books, ledger.id() != 0 ? ledger.id() : new_ledger, terms);
  return absl::OkStatus();
}

void ClusterConfig::OpenBooks(Books& books, uint64_t id, const v1::Terms& first_terms) const {
  v1::LedgerRecord opened = books.ledger();
  *opened.mutable_terms() = first_terms;
  books.Open(id, first_terms, TotalIn(opened));
}

}  // namespace evenkeel::coordinator
