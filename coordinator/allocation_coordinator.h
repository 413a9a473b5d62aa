// The coordinator of an allocation, the one kind of problem that has a ledger. It owns the parts
// below, passes each event to them, and puts their answers together into directives.
//
//   Books           the stored ledger: the total, the members, their grants and edges
//   MemberSessions  which process speaks for each name, and its last report
//   Membership      who joins and leaves, and what follows for holdings and the topology
//   Schedule        the cluster's clock, and the total of each period
//   Forwarder       operators' updates on their way to agents
//   TradeControl    whether the agents may trade, and the oracle's draws
//   EffectsBuffer   the messages and log lines that wait for the next Advance

#ifndef EVENKEEL_COORDINATOR_ALLOCATION_COORDINATOR_H_
#define EVENKEEL_COORDINATOR_ALLOCATION_COORDINATOR_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "coordinator/coordinator.h"

namespace evenkeel::coordinator {

// As Coordinator::Make, which calls it.
absl::StatusOr<std::unique_ptr<Coordinator>> MakeAllocationCoordinator(
    const problems::Input& roster, const runtime::Records& records, uint64_t entropy,
    runtime::Time now, runtime::WallTime wall);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_ALLOCATION_COORDINATOR_H_
