// What the coordinator's input lays down, and how that is entered in the books.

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
  // InvalidArgument if no cluster could work by it.
  static absl::StatusOr<ClusterConfig> From(const problems::Input& roster);

  // The total with the ledger's updates, which must outlive it.
  scenario::Forecast TotalOf(const v1::LedgerRecord& ledger) const;
  // The same over the ledger's horizon.
  runtime::Quanta TotalIn(const v1::LedgerRecord& ledger) const;
  // InvalidArgument if a ledger with that quantum cannot count all of `series`.
  absl::Status CheckTotal(const v1::Series& series, double quantum) const;
  // Tells this total from that of another roster.
  uint64_t Digest() const;
  // InvalidArgument unless holdings under `other` keep their meaning under this config.
  absl::Status Continues(const v1::Terms& other) const;
  // These terms for a ledger that had `earlier` ones.
  v1::Terms Amended(const v1::Terms& earlier) const;
  // Opens the books, or enters the changes since they were last open.
  absl::Status Enter(Books& books, uint64_t new_ledger) const;
  void Open(Books& books, uint64_t id, const v1::Terms& first_terms) const;

  // Its quantum and its heartbeat are those for a new ledger. It has no calendar.
  v1::Terms terms;
  // Present if the horizon is to roll. Its start is for the ledger to fix.
  std::optional<v1::Calendar> calendar;
  // When the roster's period 0 begins, in seconds since 1970.
  std::optional<int64_t> start;
  // Whether a new ledger begins with period 0, whatever the wall clock says.
  bool replay = false;
  v1::Series total;
  v1::Topology topology;
  std::vector<std::string> names;
  std::optional<int64_t> max_steps;
  uint64_t seed = 1;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_CLUSTER_CONFIG_H_
