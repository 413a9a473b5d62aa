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

namespace evenkeel {

// It watches each agent process, but only while somebody reads its board.
class SetpointRelay {
 public:
  // `wake` has Follow called soon. It is called on any thread.
  SetpointRelay(Security security, const std::function<void()>& wake);
  ~SetpointRelay();

  // For one thread.
  bool Wanted(Time now);
  void Follow(const v1::ClusterStatus& status, Time now);

  // The rest is thread-safe.
  Board<v1::Setpoint>& board() { return board_; }
  // Waits for these agents' setpoints, but only while the relay is just starting.
  void Await(const std::vector<std::string>& agents);

 private:
  class Tap;

  const Security security_;
  const std::function<void()> wake_;
  Board<v1::Setpoint> board_;
  std::atomic<Time> read_at_ = kLongAgo;
  std::atomic<Time> started_at_ = kNever;
  // By the address of their process.
  std::map<std::string, std::unique_ptr<Tap>> taps_;
  // Those that have been told to end.
  std::vector<std::unique_ptr<Tap>> closing_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_COORDINATOR_SERVICE_SETPOINT_RELAY_H_
