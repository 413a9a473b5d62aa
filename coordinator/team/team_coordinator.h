// Makes the coordinator of a team.

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_

#include <cstdint>
#include <memory>

#include "coordinator/coordinator.h"
#include "problems/kind.h"

namespace evenkeel {

// As Coordinator::Make, which calls it. `kind` must outlive the coordinator.
absl::StatusOr<std::unique_ptr<Coordinator>> MakeTeamCoordinator(const team::Kind& kind,
                                                                 const Input& roster,
                                                                 const Records& records,
                                                                 uint64_t entropy, Time now);

}  // namespace evenkeel

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_COORDINATOR_H_
