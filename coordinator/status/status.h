// The cluster as an operator sees it.

#ifndef EVENKEEL_COORDINATOR_STATUS_STATUS_H_
#define EVENKEEL_COORDINATOR_STATUS_STATUS_H_

#include "coordinator/status/certifier.h"
#include "evenkeel/v1/control.pb.h"

namespace evenkeel::coordinator {

// The counts in it are the agents' alone.
v1::ClusterStatus DescribeCluster(const View& view);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_STATUS_H_
