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
#include "runtime/net/board.h"
#include "runtime/net/tls.h"

namespace evenkeel::coordinator {

// It watches each agent process, but only while somebody reads its board.
class SetpointRelay {
 public:
  // `wake` has Follow called soon. It is called on any thread.
  SetpointRelay(net::Security security, const std::function<void()>& wake);
  ~SetpointRelay();

  // For one thread.
  bool Wanted(runtime::Time now);
  void Follow(const v1::ClusterStatus& status, runtime::Time now);

  // The rest is thread-safe.
  net::Board<v1::Setpoint>& board() { return board_; }
  // Waits for these agents' setpoints, but only while the relay is just starting.
  void Await(const std::vector<std::string>& agents);

 private:
  class Tap;

  const net::Security security_;
  const std::function<void()> wake_;
  net::Board<v1::Setpoint> board_;
  std::atomic<runtime::Time> read_at_ = runtime::kLongAgo;
  std::atomic<runtime::Time> started_at_ = runtime::kNever;
  // By the address of their process.
  std::map<std::string, std::unique_ptr<Tap>> taps_;
  // Those that have been told to end.
  std::vector<std::unique_ptr<Tap>> closing_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_SETPOINT_RELAY_H_
