// Describes an allocation's cluster for an operator: the certifier's verdict on the plan, the state
// of each agent, and the parts of the topology that are cut off.

#ifndef EVENKEEL_COORDINATOR_STATUS_STATUS_H_
#define EVENKEEL_COORDINATOR_STATUS_STATUS_H_

#include "coordinator/status/certifier.h"
#include "evenkeel/v1/control.pb.h"

namespace evenkeel::coordinator {

// The counts in the result leave out the coordinator's own traffic.
v1::ClusterStatus DescribeCluster(const ClusterState& cluster);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_STATUS_H_
