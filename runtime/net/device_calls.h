// The calls that a device needs. Both services offer them, over gRPC and over HTTP alike.

#ifndef EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_
#define EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/services.pb.h"
#include "runtime/net/board.h"
#include "runtime/net/http.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

// Each call checks its caller. Thread-safe.
class DeviceCalls {
 public:
  // What the calls reach. It must outlive them, and is called on any thread.
  struct Site {
    // By the agents' names.
    Board<v1::Setpoint>* setpoints = nullptr;
    // Must not wait.
    std::function<std::vector<std::string>()> agents;
    // Stands before a name that is not among those.
    std::string stranger;
    // Optional: returns once the board is fit to be read for these agents.
    std::function<void(const std::vector<std::string>&)> await_setpoints;
    // Is given only a total, or one of `agents`.
    std::function<absl::StatusOr<v1::UpdateResponse>(const v1::UpdateRequest&)> update;
    std::function<absl::StatusOr<v1::CurrentHorizon>()> horizon;
  };

  explicit DeviceCalls(Site site) : site_(std::move(site)) {}

  // These two do not wait. Only an agent process offers the first.
  absl::StatusOr<Ticket<v1::Setpoint>> RelaySetpoints(const Identity& caller) const;
  absl::StatusOr<Ticket<v1::Setpoint>> WatchSetpoints(
      const Identity& caller, const v1::WatchSetpointsRequest& request) const;
  absl::StatusOr<v1::SetpointList> GetSetpoints(const Identity& caller,
                                                const v1::WatchSetpointsRequest& request) const;
  absl::StatusOr<v1::UpdateResponse> Update(const Identity& caller,
                                            const v1::UpdateRequest& request) const;
  absl::StatusOr<v1::CurrentHorizon> GetHorizon(const Identity& caller,
                                                const v1::HorizonRequest& request) const;

  std::vector<HttpRoute> Routes() const;

 private:
  // None for all.
  absl::StatusOr<std::vector<std::string>> Watched(const Identity& caller,
                                                   const v1::WatchSetpointsRequest& request) const;
  absl::Status CheckKnown(const std::vector<std::string>& agents) const;

  Site site_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_DEVICE_CALLS_H_
