// Keeps what the coordinator's watchers read up to date.

#ifndef EVENKEEL_COORDINATOR_SERVICE_BULLETIN_H_
#define EVENKEEL_COORDINATOR_SERVICE_BULLETIN_H_

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/service/setpoint_relay.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/net/board.h"

namespace evenkeel::coordinator {

class Bulletin {
 public:
  // `wake` has Tend called soon. It is called on any thread.
  Bulletin(const net::Security& security, const std::function<void()>& wake)
      : statuses_(wake), relay_(security, wake) {}

  // For the loop's thread, after each run. Returns when to be called again, at the latest.
  runtime::Time Tend(runtime::Time now,
                     const std::function<v1::ClusterStatus(runtime::Time)>& look);

  // The rest is thread-safe.
  net::Board<v1::ClusterStatus>& statuses() { return statuses_; }
  SetpointRelay& relay() { return relay_; }
  // As of the last status, so an agent that has just joined may be missing for a moment.
  std::vector<std::string> Members() const;
  void NoteMembers(const v1::ClusterStatus& status);

 private:
  net::Board<v1::ClusterStatus> statuses_;
  SetpointRelay relay_;
  // The news in the status that is on the board.
  std::optional<std::string> posted_;
  runtime::Time looked_at_ = runtime::kLongAgo;
  runtime::Duration look_took_{0};

  mutable std::mutex mutex_;
  std::vector<std::string> members_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_BULLETIN_H_
