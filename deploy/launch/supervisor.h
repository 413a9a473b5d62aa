// Watches over a local cluster for `evenkeel run`: restarts the processes that die, polls the
// status, and gives up if the cluster stays stuck.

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

  // `cluster` must have been started. `on_restart` is given a sentence for each process that is
  // restarted.
  Supervisor(LocalCluster& cluster, Notice on_restart);

  // Restarts the processes that have died. Returns an error if one refused its input, or keeps
  // dying.
  absl::Status Revive();

  // Calls Revive, and refreshes status(). It also returns an error if the coordinator or one agent
  // has held up the rest for long.
  absl::Status Poll();

  // Pauses the cluster, and waits briefly for running trades and clearings to finish, so that
  // status() shows a consistent plan.
  absl::Status Halt();
  absl::Status Resume() { return client_.Pause(false); }

  // The coordinator's latest status. Before the first, it is `working`.
  const v1::ClusterStatus& status() const { return status_; }
  // How long the caller should wait between polls.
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
  // What is holding the cluster up, and since when.
  std::string obstacle_;
  runtime::Time obstacle_since_ = runtime::kNever;
};

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_SUPERVISOR_H_
