// Decides when an agent may be released, which frees its holding for the others. That is safe only
// if its device has stopped using the holding: either an operator says so, or the agent's lease has
// run out and the device is at its fallback.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_RELEASER_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_RELEASER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/member_registry.h"
#include "coordinator/sessions/member_sessions.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

class Releaser {
 public:
  // All arguments must outlive it.
  Releaser(const ClusterConfig& config, const Books& books, MemberSessions& sessions,
           MemberRegistry& registry, std::vector<runtime::LogLine>& log)
      : config_(config), books_(books), sessions_(sessions), registry_(registry), log_(log) {}

  // Releases all agents of an operator's request, or none; see Coordinator::Release. The response
  // names the silent neighbours without whose counters the holdings cannot be settled.
  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request, runtime::Time now);
  // Releases the members that have been silent for so long that their leases have surely run out.
  void ReleaseLapsed(runtime::Time now);

 private:
  // Whether the roster, the sessions or the books mention the name.
  bool Knows(const std::string& name) const;
  absl::Status CheckReleasable(const std::string& name, runtime::Time now) const;

  const ClusterConfig& config_;
  const Books& books_;
  MemberSessions& sessions_;
  MemberRegistry& registry_;
  std::vector<runtime::LogLine>& log_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_RELEASER_H_
