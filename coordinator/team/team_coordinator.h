// Makes the coordinator of a team.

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
