// Builds a cluster's past from a series of its statuses. A sample is the cost, the gap and the
// traffic at one time. An event is a line of text about a change, such as an agent that falls
// silent.

#ifndef EVENKEEL_COORDINATOR_DASHBOARD_HISTORY_H_
#define EVENKEEL_COORDINATOR_DASHBOARD_HISTORY_H_

#include <deque>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "evenkeel/v1/overview.pb.h"

namespace evenkeel::dashboard {

// Its memory is bounded. Times are seconds from the start. Statuses and samples must be added in
// the order of their times, but events need not be.
class History {
 public:
  static constexpr size_t kMostSamples = 1000;
  static constexpr size_t kMostEvents = 300;

  // Samples older than `window` seconds are dropped. Beyond kMostSamples the older half is thinned.
  explicit History(double window = std::numeric_limits<double>::infinity()) : window_(window) {}

  // Adds an event for each change since the last status, and a sample if one is due.
  void Note(const v1::ClusterStatus& status, double time);
  void AddSample(const v1::Overview::Sample& sample);
  void AddEvent(double time, std::string text, bool warning = false);

  // When a plan was last seen to be proven.
  std::optional<double> certified_at() const { return certified_at_; }

  // Adds the samples, the events, and how often each member has fallen silent.
  void AddTo(v1::Overview& overview) const;

 private:
  // What the statuses so far have shown of one member.
  struct MemberPast {
    v1::MemberStatus::State state = v1::MemberStatus::STATE_EXPECTED;
    int silences = 0;
  };
  using Link = std::pair<std::string, std::string>;

  void NoteMembers(const v1::ClusterStatus& status, double time);
  void NoteLinks(const v1::ClusterStatus& status, double time);
  // Adds one event that names the first few of `who`, or none if that is empty.
  void AddEventOf(const std::vector<std::string>& who, const std::string& what, double time,
                  bool warning);

  double window_;
  std::deque<v1::Overview::Sample> samples_;
  std::deque<v1::Overview::Event> events_;
  // The rest is as of the last status.
  absl::flat_hash_map<std::string, MemberPast> members_;
  std::set<Link> cut_;
  v1::Status status_ = v1::STATUS_WORKING;
  bool over_cap_ = false;
  std::string trouble_;
  std::optional<double> certified_at_;
};

// Whether the status comes with a proof.
inline bool IsCertified(v1::Status status) {
  return status == v1::STATUS_OPTIMAL || status == v1::STATUS_NEAR_OPTIMAL ||
         status == v1::STATUS_SHORTFALL;
}

// The links over which some end does not hear the other, each once, with its names in order.
std::set<std::pair<std::string, std::string>> CutLinks(const v1::ClusterStatus& status);

}  // namespace evenkeel::dashboard

#endif  // EVENKEEL_COORDINATOR_DASHBOARD_HISTORY_H_
