// The records of a worker or a judge, which last for one epoch.

#ifndef EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_
#define EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/machine/store.h"

namespace evenkeel::problems {

// What their keys begin with in a store.
inline constexpr std::string_view kWorkPrefix = "work/";

class EpochRecords {
 public:
  // `stored` is all of a machine's records.
  explicit EpochRecords(const runtime::Records& stored);

  const runtime::Records& records() const { return records_; }
  void Keep(const std::string& key, std::optional<std::string> value);
  // Deletes all records, and returns them.
  runtime::Records Clear();
  // Appends one write for each record that has changed since the last call.
  void TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes);

 private:
  runtime::Records records_;
  std::set<std::string> changed_;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_EPOCH_RECORDS_H_
