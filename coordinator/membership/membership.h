// Who belongs to the cluster: founding it, admitting and releasing agents, and mending the topology
// around them.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"
#include "solver/graph/graph.h"

namespace evenkeel::coordinator {

class Membership {
 public:
  // All arguments must outlive it.
  Membership(const ClusterConfig& config, Books& books, Attendance& attendance,
             std::vector<runtime::LogLine>& log)
      : config_(config), books_(books), attendance_(attendance), log_(log) {}

  // Follows up a report that the attendance has taken.
  void Hear(const v1::Envelope& envelope, runtime::Time now);
  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request, runtime::Time now);
  // Releases those whose leases have surely run out.
  void ReleaseLapsed(runtime::Time now);
  // Carries out all that follows from the calls above. True if the topology was laid out anew.
  bool Reconcile(runtime::Time now);

  // The agents that are waited for and are not members.
  std::vector<std::string> Expected() const;
  // Whether the agents of an earlier ledger are to hand their holdings over now.
  bool recalling() const { return recalling_; }
  // Why the cluster cannot be founded although everyone is there.
  const std::string& obstacle() const { return obstacle_; }
  // Node i is the member at position i.
  const math::Graph& graph() const { return graph_; }

 private:
  void TryFounding();
  // From the agents of an earlier ledger.
  void TakeOverHorizon();
  void Found(const v1::Terms& terms);
  void Admit(const std::string& name, const Attendee& attendee);
  void Update(const Member& member, const v1::Report& report);
  void Retire(const Member& member, Member::State state);
  // The device of that name no longer runs at a fallback that it had when it was released.
  void DropFallback(const std::string& name);
  void SetExcused(const std::string& name, bool excused);
  absl::Status CheckReleasable(const std::string& name, runtime::Time now) const;
  void LayOutMembers();

  const ClusterConfig& config_;
  Books& books_;
  Attendance& attendance_;
  std::vector<runtime::LogLine>& log_;
  math::Graph graph_;
  bool recalling_ = false;
  std::string obstacle_;
  // What Reconcile has to look at.
  bool founding_due_ = true;
  bool estates_due_ = true;
  bool layout_due_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_
