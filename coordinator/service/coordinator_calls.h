// The calls that operators and devices make to the coordinator. gRPC and HTTP share them, so that
// both check the same rights and give the same answers.

#ifndef EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_
#define EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/service/coordinator_node.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/http.h"

namespace evenkeel::coordinator {

// Each call checks that its caller is an operator. Thread-safe.
class OperatorCalls {
 public:
  // `node` must outlive this object, and likewise the results of the functions below.
  explicit OperatorCalls(CoordinatorNode& node) : node_(node) {}

  absl::StatusOr<v1::ClusterStatus> GetStatus(const net::Identity& caller,
                                              const v1::StatusRequest& request) const;
  absl::StatusOr<v1::Overview> GetOverview(const net::Identity& caller,
                                           const v1::StatusRequest& request) const;
  // Returns at once, with the right to watch the stream of statuses.
  absl::StatusOr<net::WatchPermit<v1::ClusterStatus>> WatchStatus(
      const net::Identity& caller, const v1::StatusRequest& request) const;
  absl::StatusOr<v1::ReleaseResponse> Release(const net::Identity& caller,
                                              const v1::ReleaseRequest& request) const;
  absl::StatusOr<v1::PauseResponse> Pause(const net::Identity& caller,
                                          const v1::PauseRequest& request) const;

 private:
  CoordinatorNode& node_;
};

// The calls that a device's driver could also make to its own agent, here for all agents at once.
net::DeviceCalls CoordinatorDeviceCalls(CoordinatorNode& node);

// All that the coordinator serves over HTTP.
std::vector<net::HttpRoute> CoordinatorRoutes(CoordinatorNode& node);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_
