// The default Testbed of `chaos`: a child process for each node, on loopback.

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "deploy/launch/local_cluster.h"
#include "faults/chaos/testbed.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

// A restart is retried because, while a process is down, the kernel may give its port to another's
// outgoing connection.
constexpr int kPortAttempts = 50;
constexpr absl::Duration kPortPause = absl::Milliseconds(100);

class ProcessTestbed final : public Testbed {
 public:
  ProcessTestbed(const launch::Layout& layout, std::unique_ptr<launch::LocalCluster> cluster,
                 const std::filesystem::path& folder)
      : Testbed(layout), cluster_(std::move(cluster)) {
    for (size_t index = 0; index < nodes().size(); ++index) {
      launch::LocalCluster::Node& node = cluster_->nodes()[index];
      nodes()[index].store = node.store;
      if (!node.agents.empty()) node.setpoints_file = SetpointPipe(folder, node.name);
    }
  }

  net::Address coordinator() const override { return cluster_->coordinator().address; }

  absl::Status Start(const std::vector<size_t>& indices) override {
    for (const size_t index : indices) {
      launch::LocalCluster::Node& node = cluster_->nodes()[index];
      absl::Status started = StartNode(node);
      if (!started.ok() && nodes()[index].starts == 0) return started;
      if (!started.ok()) return absl::AbortedError(started.message());
      EK_ASSIGN_OR_RETURN(nodes()[index].process, ProcessHandle::Open(node.process->pid()));
    }
    return absl::OkStatus();
  }

  void Move(size_t index) override { cluster_->nodes()[index].address.port = 0; }

  std::string ExitReason(size_t index) override {
    return std::string(launch::LocalCluster::ExitReason(cluster_->nodes()[index]).message());
  }

  // It ends the processes by SIGKILL, which leaves the stores as they were last audited.
  absl::Status Close() override {
    cluster_.reset();
    return absl::OkStatus();
  }

 private:
  absl::Status StartNode(launch::LocalCluster::Node& node) {
    for (int attempt = 1;; ++attempt) {
      absl::Status status = cluster_->Start(node);
      if (attempt == kPortAttempts || !absl::StrContains(status.message(), "cannot listen on")) {
        return status;
      }
      if (!node.agents.empty()) node.address.port = 0;
      absl::SleepFor(kPortPause);
    }
  }

  std::unique_ptr<launch::LocalCluster> cluster_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Testbed>> MakeProcessTestbed(const launch::Layout& layout,
                                                            const TestbedOptions& options) {
  const auto on_log = [log = options.log](const std::string& node, const std::string& line) {
    log->Write(absl::StrCat(node, ": ", line));
  };
  EK_ASSIGN_OR_RETURN(
      std::unique_ptr<launch::LocalCluster> cluster,
      launch::LocalCluster::Make(layout, {.state = options.folder, .on_log = on_log}));
  return std::make_unique<ProcessTestbed>(layout, std::move(cluster), options.folder);
}

}  // namespace evenkeel::chaos
