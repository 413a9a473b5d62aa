// The calls that operators and devices make.

#ifndef EVENKEEL_NET_OPERATOR_CLIENT_H_
#define EVENKEEL_NET_OPERATOR_CLIENT_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "evenkeel/v1/control.pb.h"
#include "net/address.h"
#include "net/tls.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace evenkeel {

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

// Gives `on_setpoint` the current setpoints of an agent process, and then each new one. `agents`
// may be empty, for all that the caller may watch. It ends with the stream's error or with that of
// `on_setpoint`, or with OK once `stop`, which another thread asks ten times a second, says so.
absl::Status WatchSetpoints(const Address& process, const Security& security,
                            const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop);

}  // namespace evenkeel

#endif  // EVENKEEL_NET_OPERATOR_CLIENT_H_
