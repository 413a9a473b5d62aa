// What a series of statuses tells of a cluster's past: its course, and its events.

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

// Its memory is bounded. Times are seconds from the start. Those of statuses and samples do not
// fall.
class History {
 public:
  static constexpr size_t kMostSamples = 1000;
  static constexpr size_t kMostEvents = 300;

  // Samples older than `window` are dropped. Older ones are thinned in any case.
  explicit History(double window = std::numeric_limits<double>::infinity()) : window_(window) {}

  void Note(const v1::ClusterStatus& status, double time);
  void AddSample(const v1::Overview::Sample& sample);
  void AddEvent(double time, std::string text, bool warning = false);

  // When a plan was last seen to be proven.
  std::optional<double> certified_at() const { return certified_at_; }

  // Adds the samples, the events, and each member's silences.
  void AddTo(v1::Overview& overview) const;

 private:
  struct Known {
    v1::MemberStatus::State state = v1::MemberStatus::STATE_EXPECTED;
    int silences = 0;
  };
  using Link = std::pair<std::string, std::string>;

  void NoteMembers(const v1::ClusterStatus& status, double time);
  void NoteLinks(const v1::ClusterStatus& status, double time);
  // One event for all who share it.
  void AddEventOf(const std::vector<std::string>& who, const std::string& what, double time,
                  bool warning);

  double window_;
  std::deque<v1::Overview::Sample> samples_;
  std::deque<v1::Overview::Event> events_;
  absl::flat_hash_map<std::string, Known> members_;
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
