#include "problems/team/epoch_records.h"

#include <utility>

namespace evenkeel::problems {

EpochRecords::EpochRecords(const runtime::Records& stored) {
  for (const auto& [key, value] : stored) {
    if (key.starts_with(kWorkPrefix)) records_[key.substr(kWorkPrefix.size())] = value;
  }
}

void EpochRecords::Keep(const std::string& key, std::optional<std::string> value) {
  changed_.insert(key);
  if (value) {
    records_[key] = *std::move(value);
  } else {
    records_.erase(key);
  }
}

runtime::Records EpochRecords::Clear() {
  for (const auto& [key, value] : records_) changed_.insert(key);
  return std::exchange(records_, {});
}

void EpochRecords::TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes) {
  for (const std::string& key : std::exchange(changed_, {})) {
    writes.push_back({.owner = owner, .key = std::string(kWorkPrefix) + key});
    if (const auto found = records_.find(key); found != records_.end()) {
      writes.back().value = found->second;
    }
  }
}

}  // namespace evenkeel::problems
