// The settings of an allocation's cluster, as its roster gives them, and how they are entered in
// the books. The terms are those settings that every agent is told and has to keep to.

#ifndef EVENKEEL_COORDINATOR_INPUTS_CLUSTER_CONFIG_H_
#define EVENKEEL_COORDINATOR_INPUTS_CLUSTER_CONFIG_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/ledger/books.h"
#include "problems/input.h"
#include "solver/scenario/forecast.h"

namespace evenkeel::coordinator {

struct ClusterConfig {
  // InvalidArgument if no cluster could work by this roster.
  static absl::StatusOr<ClusterConfig> From(const problems::Input& roster);

  // The roster's total with the ledger's updates laid over it. `ledger` must outlive the result.
  scenario::Forecast TotalOf(const v1::LedgerRecord& ledger) const;
  // The same in quanta, over the ledger's horizon. A cap is rounded down.
  runtime::Amounts TotalIn(const v1::LedgerRecord& ledger) const;
  // InvalidArgument if a ledger with that quantum cannot count all of `series`.
  absl::Status CheckTotal(const v1::Series& series, double quantum) const;
  // A hash of the roster's total. Stored updates of the total are dropped when it changes.
  uint64_t Digest() const;
  // InvalidArgument unless holdings under `other` keep their meaning under this config.
  absl::Status CheckContinues(const v1::Terms& other) const;
  // The terms for a ledger that had `earlier` ones, which have passed CheckContinues. The quantum
  // and the start of the calendar stay, since stored amounts and periods are counted by them.
  v1::Terms TermsAfter(const v1::Terms& earlier) const;
  // Brings loaded books in line with this config. If their ledger is not founded yet it opens them,
  // with the id `new_ledger` unless they have one. InvalidArgument if the two do not fit.
  absl::Status Enter(Books& books, uint64_t new_ledger) const;
  // Calls Books::Open with the total as it is counted under `first_terms`.
  void OpenBooks(Books& books, uint64_t id, const v1::Terms& first_terms) const;

  // The terms of a new ledger, without a calendar. A stored ledger keeps its own quantum.
  v1::Terms terms;
  // Present if the horizon is to roll. Its start is fixed when the ledger first rolls.
  std::optional<v1::Calendar> calendar;
  // When the roster's period 0 begins, in seconds since 1970.
  std::optional<int64_t> start;
  // Whether a new ledger begins with period 0, whatever the wall clock says.
  bool replay = false;
  v1::Series total;
  v1::Topology topology;
  // The roster's agents, in its order.
  std::vector<std::string> names;
  std::optional<int64_t> max_steps;
  // For the oracle's draws.
  uint64_t seed = 1;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_CLUSTER_CONFIG_H_
