#include "runtime/net/device_calls.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "runtime/net/json_calls.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::net {

absl::Status DeviceCalls::CheckKnown(const std::vector<std::string>& agents) const {
  const std::vector<std::string> all = hooks_.agents();
  const absl::flat_hash_set<std::string> known(all.begin(), all.end());
  for (const std::string& agent : agents) {
    if (known.contains(agent)) continue;
    return absl::NotFoundError(absl::StrCat(hooks_.not_found_prefix, " ", Quoted(agent)));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<std::string>> DeviceCalls::Watched(
    const Identity& caller, const v1::WatchSetpointsRequest& request) const {
  std::vector<std::string> agents(request.agents().begin(), request.agents().end());
  if (!caller.MayActAs(Role::kOperator)) {
    const auto forbidden = [&](const std::string& agent) { return !caller.MaySpeakFor(agent); };
    if (agents.empty()) {
      agents = hooks_.agents();
      std::erase_if(agents, forbidden);
    }
    if (agents.empty() || std::ranges::any_of(agents, forbidden)) {
      return absl::PermissionDeniedError(
          "watching an agent needs the operator's certificate, or that agent's own");
    }
  }
  EK_RETURN_IF_ERROR(CheckKnown(agents));
  std::ranges::sort(agents);
  agents.erase(std::unique(agents.begin(), agents.end()), agents.end());
  return agents;
}

absl::StatusOr<WatchPermit<v1::Setpoint>> DeviceCalls::WatchSetpoints(
    const Identity& caller, const v1::WatchSetpointsRequest& request) const {
  EK_ASSIGN_OR_RETURN(std::vector<std::string> agents, Watched(caller, request));
  return hooks_.setpoints->Admit(std::move(agents));
}

absl::StatusOr<WatchPermit<v1::Setpoint>> DeviceCalls::RelaySetpoints(
    const Identity& caller) const {
  if (caller.MayActAs(Role::kCoordinator)) return hooks_.setpoints->Admit({});
  return absl::PermissionDeniedError("this call needs the coordinator's certificate");
}

absl::StatusOr<v1::SetpointList> DeviceCalls::GetSetpoints(
    const Identity& caller, const v1::WatchSetpointsRequest& request) const {
  EK_ASSIGN_OR_RETURN(const std::vector<std::string> agents, Watched(caller, request));
  if (hooks_.await_setpoints) hooks_.await_setpoints(agents.empty() ? hooks_.agents() : agents);
  v1::SetpointList list;
  for (v1::Setpoint& setpoint : hooks_.setpoints->Newest(agents)) {
    *list.add_setpoints() = std::move(setpoint);
  }
  return list;
}

absl::StatusOr<v1::UpdateResponse> DeviceCalls::Update(const Identity& caller,
                                                       const v1::UpdateRequest& request) const {
  const std::string& name = request.agent().name();
  if (!request.has_total() && name.empty()) {
    return absl::InvalidArgumentError("an update needs an `agent` with its `name`, or a `total`");
  }
  if (!caller.MayActAs(Role::kOperator) && (request.has_total() || !caller.MaySpeakFor(name))) {
    return absl::PermissionDeniedError(
        request.has_total()
            ? "updating the total needs the operator's certificate"
            : "updating an agent needs the operator's certificate, or that agent's own");
  }
  if (request.has_agent()) EK_RETURN_IF_ERROR(CheckKnown({name}));
  return hooks_.update(request);
}

absl::StatusOr<v1::CurrentHorizon> DeviceCalls::GetHorizon(
    const Identity& caller, const v1::HorizonRequest& /*request*/) const {
  if (caller.Holds(Claim::Member())) return hooks_.horizon();
  return absl::PermissionDeniedError("this call needs a member's certificate");
}

std::vector<HttpRoute> DeviceCalls::Routes() const {
  return {JsonRoute(HttpMethod::kGet, "/v1/setpoints", *this, &DeviceCalls::GetSetpoints),
          JsonRoute(HttpMethod::kGet, "/v1/setpoints/watch", *this, &DeviceCalls::WatchSetpoints),
          JsonRoute(HttpMethod::kGet, "/v1/horizon", *this, &DeviceCalls::GetHorizon),
          JsonRoute(HttpMethod::kPost, "/v1/update", *this, &DeviceCalls::Update)};
}

}  // namespace evenkeel::net
