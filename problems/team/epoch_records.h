// The records that a worker or an aggregator keeps with its context's Keep. They last for one epoch
// (see worker.h).

#ifndef EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_
#define EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/machine/store.h"

namespace evenkeel::problems {

// The prefix of their keys in the store, which sets them apart from the process's other records.
inline constexpr std::string_view kWorkPrefix = "work/";

// An in-memory copy of those records, which tracks the changes that are still to be written. Keys
// in its interface lack kWorkPrefix.
class EpochRecords {
 public:
  // Picks the epoch's records out of `stored`, which is all records of the agent or the
  // coordinator.
  explicit EpochRecords(const runtime::Records& stored);

  const runtime::Records& records() const { return records_; }
  // Sets a record, or deletes it if `value` is nullopt.
  void Keep(const std::string& key, std::optional<std::string> value);
  // Deletes all records, as a new epoch does, and returns them.
  runtime::Records Clear();
  // Appends one write to `writes` for each record that has been set or deleted since the last call.
  void TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes);

 private:
  runtime::Records records_;
  std::set<std::string> changed_;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_
