// The gRPC client that commands such as `status`, `set` and `watch` use to call a running cluster.

#ifndef EVENKEEL_RUNTIME_NET_OPERATOR_CLIENT_H_
#define EVENKEEL_RUNTIME_NET_OPERATOR_CLIENT_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "evenkeel/v1/services.pb.h"
#include "runtime/net/address.h"
#include "runtime/net/tls.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace evenkeel::net {

// Makes the calls that only the coordinator offers. A call returns Unavailable at once if the
// coordinator is down, and after the time-out if it does not answer. After any error, the next call
// makes a new connection. Not thread-safe.
class OperatorClient {
 public:
  OperatorClient(Address coordinator, Security security,
                 absl::Duration timeout = absl::Seconds(10));

  absl::StatusOr<v1::ClusterStatus> GetStatus();
  absl::StatusOr<v1::ReleaseResponse> Release(const std::vector<std::string>& agents);
  absl::Status Pause(bool paused);

  void set_timeout(absl::Duration timeout) { timeout_ = timeout; }

 private:
  template <typename Response, typename Method, typename Request>
  absl::StatusOr<Response> Call(Method method, const Request& request);

  Address coordinator_;
  Security security_;
  absl::Duration timeout_;
  std::shared_ptr<grpc::Channel> channel_;
};

// The server for a call that agent processes and the coordinator both offer.
struct Endpoint {
  // True for the coordinator, and false for an agent process.
  bool coordinator = true;
  Address address;
  Security security;
};

// Sends an update. Under TLS, an agent process gets it only if its certificate names the update's
// agent. After Unavailable, DeadlineExceeded or Aborted, the update may or may not have been
// applied.
absl::StatusOr<v1::UpdateResponse> SendUpdate(const Endpoint& server,
                                              const v1::UpdateRequest& request);

absl::StatusOr<v1::CurrentHorizon> AskHorizon(const Endpoint& server);

// Gives `on_setpoint` the current setpoints of an agent process, and then each new one. An empty
// `agents` means all that the caller may watch. It blocks until the stream or `on_setpoint` fails,
// and returns that error, or until `stop` returns true, and then returns OK. Another thread calls
// `stop` ten times a second.
absl::Status WatchSetpoints(const Address& process, const Security& security,
                            const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop);
// The same, from an agent process or from the coordinator.
absl::Status WatchSetpoints(const Endpoint& server, const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop);

// Gives `on_status` the coordinator's current status, and then each change. It ends as
// WatchSetpoints does.
absl::Status WatchStatus(const Endpoint& server,
                         const std::function<absl::Status(const v1::ClusterStatus&)>& on_status,
                         const std::function<bool()>& stop);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OPERATOR_CLIENT_H_
