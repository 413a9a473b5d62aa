// Replicates a vector from one agent, the sender, to another over a link that loses, repeats and
// reorders messages.
//
// A message carries the entries that have changed since a version that the receiver has. Each entry
// is sent as its running total, that is, its whole new value and not a difference. So asking again
// makes up for any number of lost messages, and a repeated or overtaken one changes nothing.

#ifndef EVENKEEL_PROBLEMS_TEAM_TOTALS_H_
#define EVENKEEL_PROBLEMS_TEAM_TOTALS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "evenkeel/v1/team.pb.h"

namespace evenkeel::problems {

// The sender's end. The vector starts as zeros at version 0, and each change of an entry makes a
// new version.
class SentTotals {
 public:
  // A message of this many entries takes about a megabyte.
  static constexpr size_t kPage = 100'000;

  explicit SentTotals(size_t size = 0) : values_(size), changed_(size) {}

  std::span<const double> values() const { return values_; }
  uint64_t version() const { return version_; }

  // Setting an entry to the value that it has makes no new version.
  void Set(size_t index, double total);
  void Add(size_t index, double amount) { Set(index, values_[index] + amount); }

  // Returns the message for a receiver that has `version` or a later one. If more than `most`
  // entries have changed, the message brings the receiver only part of the way, and its version is
  // less than version().
  v1::Totals Since(uint64_t version, size_t most = kPage) const;

  // Returns the whole state, for a store. Store it before sending any of its changes, or a restart
  // may use one version for two different vectors.
  v1::Totals Save() const { return Since(0, values_.size()); }
  // Restores what Save returned. Call it only on an object that has had no change. Returns false if
  // the record is malformed.
  bool Load(const v1::Totals& saved);

 private:
  struct Change {
    uint64_t version;
    uint32_t index;
  };

  std::vector<double> values_;
  // The version of each entry's last change.
  std::vector<uint64_t> changed_;
  // The changes in the order of their versions, so that Since need not scan the whole vector. It
  // holds each entry's last change, and outdated ones are dropped once it is twice as long as the
  // vector.
  std::vector<Change> log_;
  uint64_t version_ = 0;
};

// The receiver's end. Telling the sender its version() is up to the caller, in a message of its
// own.
class ReceivedTotals {
 public:
  explicit ReceivedTotals(size_t size = 0) : values_(size) {}

  std::span<const double> values() const { return values_; }
  uint64_t version() const { return version_; }

  // Applies a message, and calls `on_change` with the index and the increase of each entry that
  // changes. Returns false, and changes nothing, if the message is old, is malformed, has a value
  // that is not finite, or builds on a version that has not arrived.
  bool Apply(const v1::Totals& totals,
             const std::function<void(size_t, double)>& on_change = nullptr);

  // Returns the whole state, for a store. To restore it, Apply it to a new object.
  v1::Totals Save() const;

 private:
  std::vector<double> values_;
  uint64_t version_ = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TOTALS_H_
