// The calls that operators and devices make of the coordinator, whichever way they come.

#ifndef EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_
#define EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/service/coordinator_node.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/http.h"

namespace evenkeel::coordinator {

// Each call checks its caller. Thread-safe.
class OperatorCalls {
 public:
  // `node` must outlive the calls, here and below.
  explicit OperatorCalls(CoordinatorNode& node) : node_(node) {}

  absl::StatusOr<v1::ClusterStatus> GetStatus(const net::Identity& caller,
                                              const v1::StatusRequest& request) const;
  absl::StatusOr<v1::Overview> GetOverview(const net::Identity& caller,
                                           const v1::StatusRequest& request) const;
  // Does not wait.
  absl::StatusOr<net::Ticket<v1::ClusterStatus>> WatchStatus(
      const net::Identity& caller, const v1::StatusRequest& request) const;
  absl::StatusOr<v1::ReleaseResponse> Release(const net::Identity& caller,
                                              const v1::ReleaseRequest& request) const;
  absl::StatusOr<v1::PauseResponse> Pause(const net::Identity& caller,
                                          const v1::PauseRequest& request) const;

 private:
  CoordinatorNode& node_;
};

net::DeviceCalls CoordinatorDeviceCalls(CoordinatorNode& node);

// All that the coordinator serves over HTTP.
std::vector<net::HttpRoute> CoordinatorRoutes(CoordinatorNode& node);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_CALLS_H_
