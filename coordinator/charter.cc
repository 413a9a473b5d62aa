#include "coordinator/charter.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "coordinator/topology.h"
#include "core/allocation/baselines.h"
#include "core/graph/path_sampler.h"
#include "core/status_macros.h"
#include "wire/rounding.h"
#include "wire/terms.h"

namespace evenkeel {
namespace {

// A tally takes about 720 bytes a period, and a quote 56.
constexpr int kMostPeriods = 20000;
constexpr int kMostQuotes = 250000;

}  // namespace

absl::StatusOr<Charter> Charter::From(const Input& roster) {
  const v1::Scenario& scenario = roster.scenario;
  const Problem& problem = roster.problem;
  Charter charter{.total = problem.total, .topology = scenario.topology(), .seed = scenario.seed()};
  for (const v1::Agent& agent : scenario.agents()) charter.names.push_back(agent.name());
  if (scenario.has_max_steps()) charter.max_steps = scenario.max_steps();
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
  const Graph graph = LayOut(charter.topology, charter.names);

  v1::Terms& terms = charter.terms;
  terms.set_quantum(scenario.has_quantum() ? scenario.quantum() : DefaultQuantum(problem));
  terms.set_periods(problem.market.periods);
  terms.set_period_hours(problem.market.period_hours);
  terms.set_sense(scenario.sense());
  terms.set_tolerance(problem.market.tolerance);
  terms.set_method(scenario.method());
  terms.set_tau(scenario.tau());
  terms.set_sampling(scenario.sampling());
  terms.set_release_after(scenario.release_after());
  terms.set_heartbeat(std::max(scenario.heartbeat(), HeartbeatFor(graph)));
  if (!ValidTerms(terms)) {
    return absl::InvalidArgumentError("release_after: must be at most 1e9 seconds");
  }
  if (TradesAlongPaths(terms) && scenario.probabilities() != "uniform") {
    terms.set_probabilities(scenario.probabilities());
    // An agent's own clock knows no other agent's cost.
    terms.set_sampling(v1::SAMPLING_ORACLE);
  }
  if (IsBaseline(MethodOf(terms)) && charter.max_steps) terms.set_max_steps(*charter.max_steps);
  if (TradesAlongPaths(terms) && graph.size() > 1) {
    EK_RETURN_IF_ERROR(PathSampler::Make(graph, terms.tau()).status());
  }
  return charter;
}

absl::StatusOr<Quanta> Charter::TotalIn(double quantum) const {
  Quanta amounts;
  for (const double value : total) {
    amounts.push_back(IsCapped(terms) ? QuantaWithin(value, quantum)
                                      : NearestQuanta(value, quantum));
    if (!InRange(amounts.back())) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "total: %g is out of range, since a ledger with a quantum of %g counts only up to %g",
          value, quantum, static_cast<double>(kMostQuanta) * quantum));
    }
  }
  return amounts;
}

absl::Status Charter::Continues(const v1::Terms& other) const {
  const char* field = other.periods() != terms.periods() ? "periods"
                      : other.sense() != terms.sense()   ? "sense"
                                                         : nullptr;
  if (field == nullptr) return TotalIn(other.quantum()).status();
  return absl::InvalidArgumentError(absl::StrFormat(
      "%s: differs from the stored ledger's. To change it, start a new ledger with empty stores",
      field));
}

absl::Status Charter::Enter(Books& books, uint64_t new_ledger) const {
  if (!books.ledger().founded()) {
    EK_ASSIGN_OR_RETURN(const Quanta amounts, TotalIn(terms.quantum()));
    books.Open(books.ledger().id() != 0 ? books.ledger().id() : new_ledger, terms, amounts);
    return absl::OkStatus();
  }
  EK_RETURN_IF_ERROR(Continues(books.terms()));
  v1::Terms amended = terms;
  amended.set_quantum(books.terms().quantum());
  books.SetTerms(amended);

  books.SetTotal(*TotalIn(amended.quantum()));
  return absl::OkStatus();
}

}  // namespace evenkeel
