#include "coordinator/coordinator.h"

#include "coordinator/allocation_coordinator.h"
#include "coordinator/team/team_coordinator.h"
#include "problems/team/team_kind.h"

namespace evenkeel::coordinator {

absl::StatusOr<std::unique_ptr<Coordinator>> Coordinator::Make(const problems::Input& roster,
                                                               const runtime::Records& records,
                                                               uint64_t entropy, runtime::Time now,
                                                               runtime::WallTime wall) {
  if (const problems::TeamKind* kind = problems::TeamKindOf(roster.scenario)) {
    return MakeTeamCoordinator(*kind, roster, records, entropy, now);
  }
  return MakeAllocationCoordinator(roster, records, entropy, now, wall);
}

}  // namespace evenkeel::coordinator
