// The coordinator's process: its state machine with its store and its server.

#ifndef EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_
#define EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/coordinator.h"
#include "net/service_node.h"
#include "storage/sqlite_store.h"

namespace evenkeel {

struct CoordinatorNodeOptions {
  // The store's folder.
  std::string state;
  Address listen = {.host = "127.0.0.1"};
  Security security;
  LogSink log;
};

class CoordinatorNode : public ServiceNode {
 public:
  // `roster` is as Coordinator::Make takes it.
  static absl::StatusOr<std::unique_ptr<CoordinatorNode>> Start(
      const Input& roster, const CoordinatorNodeOptions& options);
  ~CoordinatorNode() override;

  // The operator's calls. Each waits for the loop's thread, and is safe on any other.
  absl::StatusOr<v1::ClusterStatus> GetStatus();
  // OK only once the release is durable.
  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request);
  absl::Status Pause(bool paused);

 private:
  explicit CoordinatorNode(LogSink sink);

  absl::Status Begin(const Input& roster, const CoordinatorNodeOptions& options);
  absl::StatusOr<std::unique_ptr<Coordinator>> Resume(const Input& roster,
                                                      const std::string& state);

  void Publish(const Publication& publication) override;
  void Send(std::vector<Outgoing>& sends) override;

  std::unique_ptr<SqliteStore> store_;
  // Its host owns it.
  Coordinator* coordinator_ = nullptr;
};

}  // namespace evenkeel

#endif  // EVENKEEL_COORDINATOR_SERVICE_COORDINATOR_NODE_H_
