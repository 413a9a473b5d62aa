// Passes the agents' own setpoints on, so that one address serves the whole cluster.

#ifndef EVENKEEL_COORDINATOR_SERVICE_SETPOINT_RELAY_H_
#define EVENKEEL_COORDINATOR_SERVICE_SETPOINT_RELAY_H_

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "evenkeel/v1/control.pb.h"
#include "runtime/machine/time.h"
#include "runtime/net/broker.h"
#include "runtime/net/tls.h"

namespace evenkeel::coordinator {

// It keeps a stream open to each agent process, but only while somebody has lately read its broker,
// which holds the newest setpoint of each agent.
class SetpointRelay {
 public:
  // `wake` must arrange for Follow to be called soon. It may be called on any thread.
  SetpointRelay(net::Security security, const std::function<void()>& wake);
  ~SetpointRelay();

  // These two must be called from one thread. Wanted tells whether the broker has had a reader
  // lately. Follow opens and closes streams to match that, and the members in `status`.
  bool Wanted(runtime::Time now);
  void Follow(const v1::ClusterStatus& status, runtime::Time now);

  // The rest is thread-safe.
  net::Broker<v1::Setpoint>& broker() { return broker_; }
  // Waits for these agents' setpoints, but only while the relay is just starting.
  void Await(const std::vector<std::string>& agents);

 private:
  class AgentStream;

  const net::Security security_;
  const std::function<void()> wake_;
  net::Broker<v1::Setpoint> broker_;
  // When the broker last had a reader, and since when the relay has been following the agents.
  std::atomic<runtime::Time> read_at_ = runtime::kLongAgo;
  std::atomic<runtime::Time> started_at_ = runtime::kNever;
  // The streams by the address of their process. Only Follow's thread uses these and `closing_`.
  std::map<std::string, std::unique_ptr<AgentStream>> streams_;
  // Streams that have been cancelled. They are kept until they end, since destroying one waits.
  std::vector<std::unique_ptr<AgentStream>> closing_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_SETPOINT_RELAY_H_
