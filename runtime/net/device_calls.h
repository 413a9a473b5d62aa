// The API calls that a device's driver needs: read or watch setpoints, send an update, and ask for
// the horizon. Agent processes and the coordinator both offer them, over gRPC
// (runtime/net/grpc_calls.h) and over HTTP (runtime/net/json_calls.h).

#ifndef EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_
#define EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/services.pb.h"
#include "runtime/net/broker.h"
#include "runtime/net/http.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

// Each call checks that its caller is authorised. Thread-safe.
class DeviceCalls {
 public:
  // What the service provides to the calls. All that it refers to must outlive them, and its
  // functions are called on any thread.
  struct Hooks {
    // Its topics are the agents' names.
    Broker<v1::Setpoint>* setpoints = nullptr;
    // Returns the names of the agents that this service answers for. It must not block.
    std::function<std::vector<std::string>()> agents;
    // The start of the error for a name that is not among `agents`. The quoted name follows it.
    std::string not_found_prefix;
    // Optional. It blocks until `setpoints` is fit to be read for these agents.
    std::function<void(const std::vector<std::string>&)> await_setpoints;
    // Applies an update, which is known to be for the total or for one of `agents`.
    std::function<absl::StatusOr<v1::UpdateResponse>(const v1::UpdateRequest&)> update;
    std::function<absl::StatusOr<v1::CurrentHorizon>()> horizon;
  };

  explicit DeviceCalls(Hooks hooks) : hooks_(std::move(hooks)) {}

  // RelaySetpoints and WatchSetpoints never block, so gRPC callbacks may call them. Only an agent
  // process offers RelaySetpoints, by which the coordinator follows all its setpoints.
  absl::StatusOr<WatchPermit<v1::Setpoint>> RelaySetpoints(const Identity& caller) const;
  absl::StatusOr<WatchPermit<v1::Setpoint>> WatchSetpoints(
      const Identity& caller, const v1::WatchSetpointsRequest& request) const;
  absl::StatusOr<v1::SetpointList> GetSetpoints(const Identity& caller,
                                                const v1::WatchSetpointsRequest& request) const;
  absl::StatusOr<v1::UpdateResponse> Update(const Identity& caller,
                                            const v1::UpdateRequest& request) const;
  absl::StatusOr<v1::CurrentHorizon> GetHorizon(const Identity& caller,
                                                const v1::HorizonRequest& request) const;

  // Returns the HTTP routes of all calls but RelaySetpoints.
  std::vector<HttpRoute> Routes() const;

 private:
  // Returns the agents whose setpoints the caller is to get, or an empty list for all. A request
  // that names none asks for all that the caller may see.
  absl::StatusOr<std::vector<std::string>> Watched(const Identity& caller,
                                                   const v1::WatchSetpointsRequest& request) const;
  absl::Status CheckKnown(const std::vector<std::string>& agents) const;

  Hooks hooks_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_
