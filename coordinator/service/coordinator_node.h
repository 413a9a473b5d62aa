// The coordinator's process: its state machine, with the store and the servers around it. The
// machine runs on one thread, the loop's, and calls from other threads are handed to that.

#ifndef EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_
#define EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/coordinator.h"
#include "coordinator/service/monitor.h"
#include "coordinator/service/status_publisher.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/service_node.h"
#include "runtime/storage/sqlite_store.h"

namespace evenkeel::coordinator {

struct CoordinatorNodeOptions {
  // The store's folder.
  std::string state;
  net::Address listen = {.host = "127.0.0.1"};
  net::Security security;
  net::LogSink log;
  // Where it serves HTTP, if anywhere.
  std::optional<net::Address> http;
};

class CoordinatorNode : public net::ServiceNode {
 public:
  // `roster` is as Coordinator::Make takes it.
  static absl::StatusOr<std::unique_ptr<CoordinatorNode>> Start(
      const problems::Input& roster, const CoordinatorNodeOptions& options);
  ~CoordinatorNode() override;

  // The operator's calls. Each waits for the loop's thread, and is safe on any other.
  absl::StatusOr<v1::ClusterStatus> GetStatus();
  // OK only once the release is durable.
  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request);
  absl::Status Pause(bool paused);
  // OK only once the update is durable: here for the total, and otherwise at its agent.
  absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request);

  StatusPublisher& status_publisher() { return status_publisher_; }
  // Call it only on a node that serves HTTP.
  const Monitor& monitor() const { return *monitor_; }

 private:
  explicit CoordinatorNode(const CoordinatorNodeOptions& options);

  absl::Status Begin(const problems::Input& roster, const CoordinatorNodeOptions& options);
  // Opens the store and makes the machine from it. A damaged store is set aside, and the machine
  // then starts empty and rebuilds its state from the agents.
  absl::StatusOr<std::unique_ptr<Coordinator>> Resume(const problems::Input& roster,
                                                      const std::string& state);

  // Call it only on the loop's thread.
  v1::ClusterStatus CurrentStatus(runtime::Time now);
  // Waits for the agent's answer, so it must not be called on the loop's thread.
  absl::StatusOr<v1::UpdateResponse> Forward(const v1::UpdateRequest& request);

  absl::Status AddMetrics(net::Metrics& metrics) override;
  void Publish(const runtime::Publication& publication) override;
  void Send(std::vector<runtime::Outgoing>& sends) override;

  std::unique_ptr<storage::SqliteStore> store_;
  // The host owns it. Once the loop runs, only the loop's thread may use it.
  Coordinator* coordinator_ = nullptr;
  StatusPublisher status_publisher_;
  std::optional<Monitor> monitor_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_
