#include "coordinator/service/coordinator_node.h"

#include <future>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "coordinator/service/coordinator_calls.h"
#include "coordinator/service/coordinator_service.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::coordinator {
namespace {

// How often a call that waits for an agent's answer checks that the loop is still running.
constexpr std::chrono::milliseconds kForwardCheck(100);

}  // namespace

absl::StatusOr<std::unique_ptr<CoordinatorNode>> CoordinatorNode::Start(
    const problems::Input& roster, const CoordinatorNodeOptions& options) {
  std::unique_ptr<CoordinatorNode> node(new CoordinatorNode(options));
  EK_RETURN_IF_ERROR(node->Begin(roster, options));
  return node;
}

CoordinatorNode::CoordinatorNode(const CoordinatorNodeOptions& options)
    : net::ServiceNode(net::Traffic::kReports, options.log),
      status_publisher_(options.security, [this] { loop().Wake(); }) {}

CoordinatorNode::~CoordinatorNode() { Stop(); }

absl::Status CoordinatorNode::Begin(const problems::Input& roster,
                                    const CoordinatorNodeOptions& options) {
  if (!options.security.OwnIdentity().MayActAs(net::Role::kCoordinator)) {
    return absl::InvalidArgumentError(
        "the certificate in --tls is not the coordinator's; give its folder from `evenkeel certs`");
  }
  EK_ASSIGN_OR_RETURN(std::unique_ptr<Coordinator> coordinator, Resume(roster, options.state));
  coordinator_ = coordinator.get();
  coordinator_->UseThreads();
  status_publisher_.Refresh(net::Uptime(),
                            [this](runtime::Time now) { return coordinator_->Status(now); });
  EK_RETURN_IF_ERROR(
      Listen(options.listen, options.security, MakeCoordinatorService(*this, inbound())));
  if (options.http) {
    monitor_.emplace();
    EK_RETURN_IF_ERROR(ListenHttp(*options.http, options.security, CoordinatorRoutes(*this)));
  }
  std::vector<std::unique_ptr<runtime::Machine>> machines;
  machines.push_back(std::move(coordinator));
  Run(std::move(machines), *store_, [this](runtime::Time now) {
    return status_publisher_.Refresh(now, std::bind_front(&CoordinatorNode::CurrentStatus, this));
  });
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Coordinator>> CoordinatorNode::Resume(const problems::Input& roster,
                                                                     const std::string& state) {
  const auto on_damage = [this](const std::string& text) {
    log().Write(runtime::Level::kError, text);
  };
  EK_ASSIGN_OR_RETURN(store_, storage::SqliteStore::Open(state, on_damage));
  storage::Contents contents = store_->TakeContents();
  const runtime::Records& records = contents[runtime::kCoordinator];
  if (contents.size() > 1) {
    return absl::InvalidArgumentError(absl::StrCat(
        state, " holds the store of agents; give the coordinator a folder of its own"));
  }
  auto resumed =
      Coordinator::Make(roster, records, net::Entropy(), net::Uptime(), net::WallClock());
  if (!absl::IsDataLoss(resumed.status())) return resumed;
  EK_RETURN_IF_ERROR(store_->SetAside(std::string(resumed.status().message())));
  return Coordinator::Make(roster, {}, net::Entropy(), net::Uptime(), net::WallClock());
}

v1::ClusterStatus CoordinatorNode::CurrentStatus(runtime::Time now) {
  v1::ClusterStatus status = coordinator_->Status(now);
  const absl::Status& store = host().store_status();
  if (!store.ok()) status.set_trouble(StoreTrouble(runtime::kCoordinator, store));
  if (monitor_) monitor_->Note(status, now);
  return status;
}

absl::Status CoordinatorNode::AddMetrics(net::Metrics& metrics) {
  EK_ASSIGN_OR_RETURN(const v1::ClusterStatus status, GetStatus());
  monitor_->AddMetrics(status, metrics);
  return absl::OkStatus();
}

absl::StatusOr<v1::ClusterStatus> CoordinatorNode::GetStatus() {
  std::optional<v1::ClusterStatus> status;
  absl::Status store = loop().Call([&](runtime::Time now) {
    status = CurrentStatus(now);
    status_publisher_.NoteMembers(*status);
  });
  if (!status) return store;
  return *std::move(status);
}

absl::StatusOr<v1::ReleaseResponse> CoordinatorNode::Release(const v1::ReleaseRequest& request) {
  absl::StatusOr<v1::ReleaseResponse> answer;
  EK_RETURN_IF_ERROR(
      Change(runtime::kCoordinator, "the release", "nobody was released", [&](runtime::Time now) {
        answer = coordinator_->Release(request, now);
        return answer.status();
      }));
  return answer;
}

absl::StatusOr<v1::UpdateResponse> CoordinatorNode::Update(const v1::UpdateRequest& request) {
  if (request.has_agent()) return Forward(request);
  return TakeUpdate(runtime::kCoordinator,
                    [&](runtime::Time now) { return coordinator_->SetTotal(request, now); });
}

absl::StatusOr<v1::UpdateResponse> CoordinatorNode::Forward(const v1::UpdateRequest& request) {
  using Answer = absl::StatusOr<v1::UpdateResponse>;
  // The promise is shared, since the machine may answer after this call has given up.
  const auto promise = std::make_shared<std::promise<Answer>>();
  std::future<Answer> answer = promise->get_future();
  EK_RETURN_IF_ERROR(
      Change(runtime::kCoordinator, "the update", "nothing was changed", [&](runtime::Time now) {
        coordinator_->Forward(
            request, [promise](const Answer& given) { promise->set_value(given); }, now);
        return absl::OkStatus();
      }));
  while (answer.wait_for(kForwardCheck) == std::future_status::timeout) {
    // The machine stands still while commits fail, and for good once the loop has ended.
    if (const absl::Status running = loop().Call([](runtime::Time /*now*/) {}); !running.ok()) {
      return absl::DeadlineExceededError(
          absl::StrCat("the coordinator cannot wait for the agent's answer: ", running.message()));
    }
  }
  return answer.get();
}

absl::Status CoordinatorNode::Pause(bool paused) {
  return loop().Call([&](runtime::Time /*now*/) {
    coordinator_->Pause(paused);
    host().Touch(runtime::kCoordinator);
  });
}

void CoordinatorNode::Publish(const runtime::Publication& /*publication*/) {
  FailCheck(__FILE__, __LINE__, "the coordinator has no device");
}

void CoordinatorNode::Send(std::vector<runtime::Outgoing>& sends) { inbound().Reply(sends); }

}  // namespace evenkeel::coordinator
