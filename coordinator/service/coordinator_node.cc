#include "coordinator/service/coordinator_node.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "coordinator/service/coordinator_service.h"
#include "core/check.h"
#include "core/status_macros.h"

namespace evenkeel {
namespace {

std::string StoreTrouble(const absl::Status& store) {
  return absl::StrCat("the coordinator cannot write its store: ", store.message());
}

}  // namespace

absl::StatusOr<std::unique_ptr<CoordinatorNode>> CoordinatorNode::Start(
    const Input& roster, const CoordinatorNodeOptions& options) {
  std::unique_ptr<CoordinatorNode> node(new CoordinatorNode(options.log));
  EK_RETURN_IF_ERROR(node->Begin(roster, options));
  return node;
}

CoordinatorNode::CoordinatorNode(LogSink sink) : ServiceNode(Traffic::kReports, std::move(sink)) {}

CoordinatorNode::~CoordinatorNode() { Stop(); }

absl::Status CoordinatorNode::Begin(const Input& roster, const CoordinatorNodeOptions& options) {
  if (!options.security.OwnIdentity().MayActAs(Role::kCoordinator)) {
    return absl::InvalidArgumentError(
        "the certificate in --tls is not the coordinator's; give its folder from `evenkeel certs`");
  }
  EK_ASSIGN_OR_RETURN(std::unique_ptr<Coordinator> coordinator, Resume(roster, options.state));
  coordinator_ = coordinator.get();
  coordinator_->UseThreads();
  EK_RETURN_IF_ERROR(
      Listen(options.listen, options.security, MakeCoordinatorService(*this, inbound())));
  std::vector<std::unique_ptr<Machine>> machines;
  machines.push_back(std::move(coordinator));
  Run(std::move(machines), *store_);
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Coordinator>> CoordinatorNode::Resume(const Input& roster,
                                                                     const std::string& state) {
  const auto on_damage = [this](const std::string& text) { log().Write(Level::kError, text); };
  EK_ASSIGN_OR_RETURN(store_, SqliteStore::Open(state, on_damage));
  Contents contents = store_->TakeContents();
  const Records& records = contents[kCoordinator];
  if (contents.size() > 1) {
    return absl::InvalidArgumentError(absl::StrCat(
        state, " holds the store of agents; give the coordinator a folder of its own"));
  }
  auto resumed = Coordinator::Make(roster, records, Entropy(), Uptime());
  if (!absl::IsDataLoss(resumed.status())) return resumed;
  EK_RETURN_IF_ERROR(store_->SetAside(std::string(resumed.status().message())));
  return Coordinator::Make(roster, {}, Entropy(), Uptime());
}

absl::StatusOr<v1::ClusterStatus> CoordinatorNode::GetStatus() {
  std::optional<v1::ClusterStatus> status;
  absl::Status store = loop().Call([&](Time now) { status = coordinator_->Status(now); });
  if (!status) return store;
  if (!store.ok()) status->set_trouble(StoreTrouble(store));
  return *std::move(status);
}

absl::StatusOr<v1::ReleaseResponse> CoordinatorNode::Release(const v1::ReleaseRequest& request) {
  std::optional<absl::StatusOr<v1::ReleaseResponse>> answer;
  absl::Status store = loop().Call([&](Time now) {
    // Its host hears nobody then, so every agent would look gone.
    if (!host().store_status().ok()) {
      answer = absl::FailedPreconditionError(
          absl::StrCat("nobody was released, since ", StoreTrouble(host().store_status())));
      return;
    }
    answer = coordinator_->Release(request, now);
    host().Touch(kCoordinator);
  });
  if (!answer) return store;
  if (!answer->ok() || store.ok()) return *std::move(answer);
  return absl::AbortedError(absl::StrCat(
      StoreTrouble(store), "; the release takes effect if a write succeeds before it restarts"));
}

absl::Status CoordinatorNode::Pause(bool paused) {
  return loop().Call([&](Time /*now*/) {
    coordinator_->Pause(paused);
    host().Touch(kCoordinator);
  });
}

void CoordinatorNode::Publish(const Publication& /*publication*/) {
  FailCheck(__FILE__, __LINE__, "the coordinator has no device");
}

void CoordinatorNode::Send(std::vector<Outgoing>& sends) { inbound().Reply(sends); }

}  // namespace evenkeel
