// What the coordinator's input lays down, and how that is entered in the books.

#ifndef EVENKEEL_COORDINATOR_CHARTER_H_
#define EVENKEEL_COORDINATOR_CHARTER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/books.h"
#include "formats/input.h"

namespace evenkeel {

struct Charter {
  // InvalidArgument if no cluster could work by it.
  static absl::StatusOr<Charter> From(const Input& roster);

  // InvalidArgument if a ledger with that quantum cannot count the total.
  absl::StatusOr<Quanta> TotalIn(double quantum) const;
  // InvalidArgument unless holdings under `other` keep their meaning under this charter.
  absl::Status Continues(const v1::Terms& other) const;
  // Opens the books, or enters the changes since they were last open.
  absl::Status Enter(Books& books, uint64_t new_ledger) const;

  // Its quantum and its heartbeat are those for a new ledger.
  v1::Terms terms;
  std::vector<double> total;
  v1::Topology topology;
  std::vector<std::string> names;
  std::optional<int64_t> max_steps;
  uint64_t seed = 1;
};

}  // namespace evenkeel

#endif  // EVENKEEL_COORDINATOR_CHARTER_H_
