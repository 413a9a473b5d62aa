// The calls that operators and devices make.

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

// A call to a coordinator that is down fails at once as Unavailable, and so does one that is not
// answered in time. The next call connects anew. Not thread-safe.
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

// Either service, for the calls that both offer.
struct Endpoint {
  // The coordinator, or else an agent process.
  bool coordinator = true;
  Address address;
  Security security;
};

// Under TLS it is sent to no agent process but that agent's. After Unavailable, DeadlineExceeded
// and Aborted it may or may not have been taken.
absl::StatusOr<v1::UpdateResponse> SendUpdate(const Endpoint& server,
                                              const v1::UpdateRequest& request);

absl::StatusOr<v1::CurrentHorizon> AskHorizon(const Endpoint& server);

// Gives `on_setpoint` the current setpoints of an agent process, and then each new one. `agents`
// may be empty, for all that the caller may watch. It ends with the stream's error or with that of
// `on_setpoint`, or with OK once `stop`, which another thread asks ten times a second, says so.
absl::Status WatchSetpoints(const Address& process, const Security& security,
                            const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop);
// The same, from either service.
absl::Status WatchSetpoints(const Endpoint& server, const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop);

// Likewise, the coordinator's status now and after each change.
absl::Status WatchStatus(const Endpoint& server,
                         const std::function<absl::Status(const v1::ClusterStatus&)>& on_status,
                         const std::function<bool()>& stop);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OPERATOR_CLIENT_H_
