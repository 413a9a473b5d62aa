// The coordinator of a team, which is a cluster without a ledger: a fit, a network or a projection.
// The problem's own logic is in its Aggregator, which is made anew for each epoch. The coordinator
// connects that to the agents, with these parts:
//
//   TeamMembers    the stored members, their addresses, and the epoch
//   TeamSessions   which process speaks for each member, and its last report
//   Questions      the aggregator's open question, repeated until all have answered
//   TeamStatus     the aggregator's result, and the status that shows it
//   EffectsBuffer  the messages and log lines that wait for the next Advance

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_

#include <cstdint>
#include <memory>

#include "coordinator/coordinator.h"
#include "problems/team/team_kind.h"

namespace evenkeel::coordinator {

// As Coordinator::Make, which calls it. `kind` must outlive the coordinator.
absl::StatusOr<std::unique_ptr<Coordinator>> MakeTeamCoordinator(const problems::TeamKind& kind,
                                                                 const problems::Input& roster,
                                                                 const runtime::Records& records,
                                                                 uint64_t entropy,
                                                                 runtime::Time now);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_
