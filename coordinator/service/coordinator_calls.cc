#include "coordinator/service/coordinator_calls.h"

#include "coordinator/dashboard/page.h"
#include "runtime/net/json_calls.h"
#include "solver/base/status_macros.h"

namespace evenkeel::coordinator {
namespace {

absl::StatusOr<v1::CurrentHorizon> HorizonAt(CoordinatorNode& node) {
  EK_ASSIGN_OR_RETURN(const v1::ClusterStatus status, node.GetStatus());
  v1::CurrentHorizon horizon;
  horizon.set_period(status.period());
  horizon.set_periods(status.total_size());
  horizon.set_period_hours(status.period_hours());
  horizon.set_start(status.start());
  horizon.set_timezone(status.timezone());
  if (status.has_speed()) horizon.set_speed(status.speed());
  return horizon;
}

absl::StatusOr<net::HttpAnswer> Dashboard(const net::HttpRequest& request) {
  EK_RETURN_IF_ERROR(net::CheckOperator(request.caller));
  return net::HttpAnswer{.content_type = "text/html; charset=utf-8", .body = dashboard::LivePage()};
}

}  // namespace

absl::StatusOr<v1::ClusterStatus> OperatorCalls::GetStatus(
    const net::Identity& caller, const v1::StatusRequest& /*request*/) const {
  EK_RETURN_IF_ERROR(net::CheckOperator(caller));
  return node_.GetStatus();
}

absl::StatusOr<v1::Overview> OperatorCalls::GetOverview(const net::Identity& caller,
                                                        const v1::StatusRequest& request) const {
  EK_ASSIGN_OR_RETURN(const v1::ClusterStatus status, GetStatus(caller, request));
  return node_.monitor().OverviewWith(status);
}

absl::StatusOr<net::WatchPermit<v1::ClusterStatus>> OperatorCalls::WatchStatus(
    const net::Identity& caller, const v1::StatusRequest& /*request*/) const {
  EK_RETURN_IF_ERROR(net::CheckOperator(caller));
  return node_.status_publisher().statuses().Admit({});
}

absl::StatusOr<v1::ReleaseResponse> OperatorCalls::Release(
    const net::Identity& caller, const v1::ReleaseRequest& request) const {
  EK_RETURN_IF_ERROR(net::CheckOperator(caller));
  return node_.Release(request);
}

absl::StatusOr<v1::PauseResponse> OperatorCalls::Pause(const net::Identity& caller,
                                                       const v1::PauseRequest& request) const {
  EK_RETURN_IF_ERROR(net::CheckOperator(caller));
  EK_RETURN_IF_ERROR(node_.Pause(request.paused()));
  return v1::PauseResponse();
}

net::DeviceCalls CoordinatorDeviceCalls(CoordinatorNode& node) {
  SetpointRelay& relay = node.status_publisher().relay();
  return net::DeviceCalls({.setpoints = &relay.broker(),
                           .agents = [&node] { return node.status_publisher().Members(); },
                           .not_found_prefix = "the cluster has no agent",
                           .await_setpoints = std::bind_front(&SetpointRelay::Await, &relay),
                           .update = std::bind_front(&CoordinatorNode::Update, &node),
                           .horizon = [&node] { return HorizonAt(node); }});
}

std::vector<net::HttpRoute> CoordinatorRoutes(CoordinatorNode& node) {
  const OperatorCalls calls(node);
  std::vector<net::HttpRoute> routes = CoordinatorDeviceCalls(node).Routes();
  routes.insert(
      routes.end(),
      {{net::HttpMethod::kGet, "/", Dashboard},
       net::JsonRoute(net::HttpMethod::kGet, "/v1/overview", calls, &OperatorCalls::GetOverview),
       net::JsonRoute(net::HttpMethod::kGet, "/v1/status", calls, &OperatorCalls::GetStatus),
       net::JsonRoute(net::HttpMethod::kGet, "/v1/status/watch", calls,
                      &OperatorCalls::WatchStatus),
       net::JsonRoute(net::HttpMethod::kPost, "/v1/release", calls, &OperatorCalls::Release),
       net::JsonRoute(net::HttpMethod::kPost, "/v1/pause", calls, &OperatorCalls::Pause)});
  return routes;
}

}  // namespace evenkeel::coordinator
