// The coordinator's gRPC service: the agents' streams, and the calls of coordinator_calls.h.

#ifndef EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_SERVICE_H_
#define EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_SERVICE_H_

#include <memory>

#include "coordinator/service/coordinator_node.h"

namespace evenkeel::coordinator {

// `node` and `inbound` must outlive the server that offers it.
std::shared_ptr<grpc::Service> MakeCoordinatorService(CoordinatorNode& node, net::Inbound& inbound);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_SERVICE_H_
