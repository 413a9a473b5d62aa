// A vector that one agent keeps and another follows. A message carries the entries that have
// changed since a version that the follower has, as totals and not as differences. So a loss is
// made good by any later message, and a repeated or overtaken one does nothing.

#ifndef EVENKEEL_PROBLEMS_TEAM_TOTALS_H_
#define EVENKEEL_PROBLEMS_TEAM_TOTALS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "evenkeel/v1/team.pb.h"

namespace evenkeel::problems {

// The keeper's end. It starts as zeros, at version 0, and each change of an entry is a new version.
class SentTotals {
 public:
  // A message of this many entries takes about a megabyte.
  static constexpr size_t kPage = 100'000;

  explicit SentTotals(size_t size = 0) : values_(size), changed_(size) {}

  std::span<const double> values() const { return values_; }
  uint64_t version() const { return version_; }

  // An equal value is no change.
  void Set(size_t index, double total);
  void Add(size_t index, double amount) { Set(index, values_[index] + amount); }

  // For a follower that has `version` or a later one. If more than `most` entries have changed, it
  // brings the follower only part of the way.
  v1::Totals Since(uint64_t version, size_t most = kPage) const;

  // For a store. Keep it before sending any of its changes, or a version may be used twice.
  v1::Totals Save() const { return Since(0, values_.size()); }
  // In place of any change, on a new object. False if the record is malformed.
  bool Load(const v1::Totals& saved);

 private:
  struct Change {
    uint64_t version;
    uint32_t index;
  };

  std::vector<double> values_;
  // The version of each entry's last change.
  std::vector<uint64_t> changed_;
  // By rising version. It holds each entry's last change, and at most as many outdated ones.
  std::vector<Change> log_;
  uint64_t version_ = 0;
};

// The follower's end. It tells the keeper its version in a message of the kind's own.
class ReceivedTotals {
 public:
  explicit ReceivedTotals(size_t size = 0) : values_(size) {}

  std::span<const double> values() const { return values_; }
  uint64_t version() const { return version_; }

  // False, with nothing changed, for a message that is old, malformed, not finite, or based on a
  // version that has not arrived. `on_change` is given each entry's index and its rise.
  bool Apply(const v1::Totals& totals,
             const std::function<void(size_t, double)>& on_change = nullptr);

  // For a store. Apply loads it into a new object.
  v1::Totals Save() const;

 private:
  std::vector<double> values_;
  uint64_t version_ = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TOTALS_H_
