// Keeps the books in step with who belongs to an allocation's cluster. It routes each event to one
// of its parts, and then carries out the consequences in a fixed order:
//
//   Bootstrap       starts the ledger, once all expected agents have reported
//   MemberRegistry  enters who has joined, moved or left
//   Releaser        decides who may be released

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/bootstrap.h"
#include "coordinator/membership/member_registry.h"
#include "coordinator/membership/releaser.h"
#include "coordinator/sessions/member_sessions.h"
#include "solver/graph/graph.h"

namespace evenkeel::coordinator {

class Membership {
 public:
  // All arguments must outlive it, and the books are open.
  Membership(const ClusterConfig& config, Books& books, MemberSessions& sessions,
             std::vector<runtime::LogLine>& log);
  // Its parts refer to each other.
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;

  // Acts on a report that the sessions have just accepted: updates its member, or admits a new one.
  void Hear(const v1::Envelope& envelope, runtime::Time now);
  // See Releaser for these two.
  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request, runtime::Time now);
  void ReleaseLapsed(runtime::Time now) { releaser_.ReleaseLapsed(now); }
  // Carries out what follows from the calls above, once for any number of them: founds the ledger,
  // settles retired members, mends the topology and distributes the reserve. Returns whether the
  // topology was laid out anew.
  bool Reconcile(runtime::Time now);

  // The agents that are waited for. See ExpectedAgents.
  std::vector<std::string> Expected() const { return ExpectedAgents(config_, books_, sessions_); }
  // Whether the agents of an earlier ledger are to stop trading and hand their holdings over.
  bool recalling() const { return bootstrap_.phase() == Bootstrap::Phase::kRecalling; }
  // Why the ledger cannot be founded although everyone is there. Empty if nothing is in the way.
  const std::string& obstacle() const { return bootstrap_.obstacle(); }
  // The topology as of the last Reconcile. Node i is the member at position i.
  const math::Graph& graph() const { return graph_; }

 private:
  bool founded() const { return bootstrap_.phase() == Bootstrap::Phase::kDone; }

  const ClusterConfig& config_;
  Books& books_;
  MemberSessions& sessions_;
  std::vector<runtime::LogLine>& log_;
  MemberRegistry registry_;
  Bootstrap bootstrap_;
  Releaser releaser_;
  math::Graph graph_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBERSHIP_H_
