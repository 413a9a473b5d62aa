// Sees a local cluster through to a result.

#ifndef EVENKEEL_DEPLOY_LAUNCH_SUPERVISOR_H_
#define EVENKEEL_DEPLOY_LAUNCH_SUPERVISOR_H_

#include <functional>
#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "deploy/launch/local_cluster.h"
#include "runtime/machine/time.h"
#include "runtime/net/operator_client.h"

namespace evenkeel::launch {

// Not thread-safe.
class Supervisor {
 public:
  using Notice = std::function<void(const std::string&)>;

  // `cluster` has been started. `on_restart` is told of each process that had to be restarted.
  Supervisor(LocalCluster& cluster, Notice on_restart);

  // Restarts the processes that have died. An error if one gave up, or keeps dying.
  absl::Status Revive();

  // Revives, and refreshes status(). Also an error if the coordinator or one agent has held up the
  // rest for long.
  absl::Status Poll();

  // Lets running trades and clearings finish, for a moment, so that status() shows a whole plan.
  absl::Status Halt();
  absl::Status Resume() { return client_.Pause(false); }

  // The latest that the coordinator has given. It is `working` before the first.
  const v1::ClusterStatus& status() const { return status_; }
  // How long to leave the coordinator alone between polls.
  absl::Duration interval() const { return interval_; }

 private:
  struct Deaths {
    int count = 0;
    runtime::Time last = runtime::kLongAgo;
  };

  absl::Status Refresh();

  LocalCluster& cluster_;
  Notice on_restart_;
  net::OperatorClient client_;
  v1::ClusterStatus status_;
  absl::Duration interval_;
  std::map<std::string, Deaths> deaths_;
  // What holds the cluster up, and since when.
  std::string obstacle_;
  runtime::Time obstacle_since_ = runtime::kNever;
};

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_SUPERVISOR_H_
