// Takes the coordinator's status from time to time, and keeps up to date all that other threads
// read from it: the stream of statuses, the relay of setpoints, and the members' names.

#ifndef EVENKEEL_COORDINATOR_SERVICE_STATUS_PUBLISHER_H_
#define EVENKEEL_COORDINATOR_SERVICE_STATUS_PUBLISHER_H_

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/service/setpoint_relay.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/net/broker.h"

namespace evenkeel::coordinator {

class StatusPublisher {
 public:
  // `wake` must arrange for Refresh to be called soon. It may be called on any thread.
  StatusPublisher(const net::Security& security, const std::function<void()>& wake)
      : statuses_(wake), relay_(security, wake) {}

  // Call it on the loop's thread after each run. It calls `make_status` unless it did so a short
  // while ago, and returns the latest time at which it has to be called again.
  runtime::Time Refresh(runtime::Time now,
                        const std::function<v1::ClusterStatus(runtime::Time)>& make_status);

  // The rest is thread-safe.
  net::Broker<v1::ClusterStatus>& statuses() { return statuses_; }
  SetpointRelay& relay() { return relay_; }
  // The members' names as of the last status, so an agent that has just joined may be missing for a
  // moment.
  std::vector<std::string> Members() const;
  void NoteMembers(const v1::ClusterStatus& status);

 private:
  net::Broker<v1::ClusterStatus> statuses_;
  SetpointRelay relay_;
  // The ChangeKey of the status that is on the broker. Only the loop's thread uses these three.
  std::optional<std::string> posted_;
  runtime::Time refreshed_at_ = runtime::kLongAgo;
  runtime::Duration refresh_took_{0};

  mutable std::mutex mutex_;
  std::vector<std::string> members_;  // Guarded by mutex_.
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_STATUS_PUBLISHER_H_
