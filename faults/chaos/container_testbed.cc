// The Testbed of `chaos --compose`: a container for each node, with network faults by a Firewall.

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "deploy/launch/compose.h"
#include "deploy/launch/files.h"
#include "faults/chaos/compose_project.h"
#include "faults/chaos/firewall.h"
#include "faults/chaos/testbed.h"
#include "faults/chaos/tool.h"
#include "formats/message_text.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

class ContainerTestbed final : public Testbed {
 public:
  ContainerTestbed(const launch::Layout& layout, ComposeProject project, RotatingLog& log)
      : Testbed(layout), project_(std::move(project)), log_(log) {}

  absl::Status Create(const problems::Input& input, const launch::Layout& layout,
                      const TestbedOptions& options) {
    const int processes = static_cast<int>(layout.hosts.size());
    EK_ASSIGN_OR_RETURN(
        const launch::Deployment deployment,
        launch::WriteDeployment(input, options.folder,
                                {.processes = processes, .image = options.image, .port = 0}));
    EK_RETURN_IF_ERROR(launch::PutFile(options.folder / launch::kRosterFile,
                                       formats::ToYaml(layout.roster), launch::kPublicFile));
    EK_ASSIGN_OR_RETURN(net::Tls tls, net::ReadTls(deployment.operator_tls));
    set_security({.tls = std::move(tls)});
    log_.Write("chaos: the Compose project is " + project_.name());
    EK_RETURN_IF_ERROR(project_.Create(deployment.compose_file, options.folder));
    for (TestbedNode& node : nodes()) {
      EK_ASSIGN_OR_RETURN(containers_.emplace_back(), project_.Inspect(node.name));
      node.store = containers_.back().store;
      if (!launch::Exists(node.store)) return NotLocal();
    }
    return absl::OkStatus();
  }

  net::Address coordinator() const override {
    return {containers_.front().address, net::kCoordinatorPort};
  }

  absl::Status Start(const std::vector<size_t>& indices) override {
    for (const size_t index : indices) {
      // Docker learns of a kill a moment later, and until then `docker start` would do nothing.
      if (nodes()[index].starts > 0) EK_RETURN_IF_ERROR(Docker("wait", index));
      EK_RETURN_IF_ERROR(Docker("start", index));
      EK_RETURN_IF_ERROR(Adopt(index));
    }
    return absl::OkStatus();
  }

  absl::Status Disrupt(const FaultList& faults) override {
    std::vector<std::string> addresses(containers_.size());
    for (size_t index = 0; index < addresses.size(); ++index) {
      if (nodes()[index].process) addresses[index] = containers_[index].address;
    }
    return firewall_.Apply(faults, nodes(), addresses);
  }

  std::string ExitReason(size_t index) override {
    const absl::StatusOr<std::string> status = RunTool({"docker", "wait", containers_[index].id});
    return absl::StrCat(nodes()[index].name, " ended with status ", status.value_or("unknown"));
  }

  absl::Status Close() override {
    for (size_t index = 0; index < containers_.size(); ++index) {
      if (nodes()[index].process) nodes()[index].process->Kill().IgnoreError();
      const auto keep = [&](const std::string& line) {
        log_.Write(absl::StrCat(nodes()[index].name, ": ", line));
      };
      const auto logs = launch::Process::Start({"docker", "logs", containers_[index].id}, keep);
      if (logs.ok()) AwaitTool("docker", **logs).IgnoreError();
    }
    return project_.Remove();
  }

 private:
  static absl::Status NotLocal() {
    return absl::FailedPreconditionError(
        "--compose needs a Docker engine whose processes and volumes are this machine's");
  }

  absl::Status Docker(const char* verb, size_t index) const {
    return RunTool({"docker", verb, containers_[index].id}).status();
  }

  // Opens a handle on the process of a container that has just been started.
  absl::Status Adopt(size_t index) {
    TestbedNode& node = nodes()[index];
    Container& container = containers_[index];
    EK_ASSIGN_OR_RETURN(container, project_.Inspect(node.name));
    if (container.pid == 0) return absl::AbortedError(ExitReason(index));
    EK_ASSIGN_OR_RETURN(ProcessHandle process, ProcessHandle::Open(container.pid));
    // If the engine ran on another machine, its pid would name an unrelated process here.
    if (!absl::StrContains(process.Read("cgroup"), container.id)) {
      return process.running() ? NotLocal() : absl::AbortedError(ExitReason(index));
    }
    node.process = std::move(process);
    firewall_.Forget(node.name);
    return absl::OkStatus();
  }

  ComposeProject project_;
  RotatingLog& log_;
  std::vector<Container> containers_;
  Firewall firewall_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Testbed>> MakeContainerTestbed(const problems::Input& input,
                                                              const launch::Layout& layout,
                                                              const TestbedOptions& options) {
  EK_ASSIGN_OR_RETURN(ComposeProject project, ComposeProject::Prepare(options.image));
  if (options.network_faults) EK_RETURN_IF_ERROR(Firewall::CheckTools());
  auto testbed = std::make_unique<ContainerTestbed>(layout, std::move(project), *options.log);
  if (absl::Status created = testbed->Create(input, layout, options); !created.ok()) {
    testbed->Close().IgnoreError();
    return created;
  }
  return testbed;
}

}  // namespace evenkeel::chaos
