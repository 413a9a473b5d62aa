// The methods of World that stand for an operator's calls: status, release and update.

#include "absl/strings/str_cat.h"
#include "faults/sim/world.h"
#include "formats/message_text.h"
#include "solver/base/unicode.h"

namespace evenkeel::sim {

bool World::Answers(SimulatedNode& node) {
  return node.host() != nullptr && node.pauses == 0 && node.host()->store_status().ok();
}

std::optional<v1::ClusterStatus> World::Status() {
  if (!CoordinatorAnswers()) return std::nullopt;
  v1::ClusterStatus status = coordinator_->Status(nodes_.front().Clock(now_));
  if (team_) {
    checker_.Fail(team_->Claimed(status));
    return status;
  }
  checker_.Claimed(status);
  if (status.result().status() != v1::STATUS_OPTIMAL) return status;
  // The coordinator may take up to two silence time-outs to notice a death, and more if its clock
  // is slow.
  const runtime::Duration silence = runtime::Timing(checker_.ledger().ledger()->terms()).silence;
  for (const v1::AgentPlan& plan : status.result().agents()) {
    const runtime::Time died = node_states_[node_of_.at(plan.name())].died;
    if (died != runtime::kNever &&
        nodes_.front().Clock(now_) - nodes_.front().Clock(died) > 3 * silence) {
      checker_.Fail(absl::InternalError(
          absl::StrCat("not honest: optimal, though ", Quoted(plan.name()), " is long dead")));
    }
  }
  return status;
}

absl::StatusOr<v1::ReleaseResponse> World::Release(const std::vector<std::string>& agents) {
  if (!CoordinatorAnswers()) return absl::UnavailableError("the coordinator does not answer");
  SimulatedNode& node = nodes_.front();
  v1::ReleaseRequest request;
  runtime::Fill(request.mutable_agents(), agents);
  absl::StatusOr<v1::ReleaseResponse> response = coordinator_->Release(request, node.Clock(now_));
  node.host()->Touch(runtime::kCoordinator);
  Run(node);
  return response;
}

void World::Update(const v1::UpdateRequest& request, bool direct,
                   const coordinator::Coordinator::Answered& done) {
  if (options_.trace)
    Trace(absl::StrCat("UPDATE", direct ? ", direct: " : ": ", formats::ToJson(request)));
  const auto answered = [this, done](const absl::StatusOr<v1::UpdateResponse>& answer) {
    Trace(answer.ok() ? absl::StrCat("update taken, as revision ", answer->revision())
                      : absl::StrCat("update not taken: ", answer.status().message()));
    if (answer.ok()) checker_.Acknowledged(*answer);
    if (done) done(answer);
  };
  const std::string name = direct ? request.agent().name() : runtime::kCoordinator;
  SimulatedNode& node = NodeOf(name);
  if (!Answers(node) || (direct && machines_.at(name) == nullptr)) {
    answered(absl::UnavailableError("the process does not answer"));
    return;
  }
  const runtime::Time clock = node.Clock(now_);
  std::optional<absl::StatusOr<v1::UpdateResponse>> answer;
  if (direct) {
    answer = machines_.at(name)->Update(request, clock);
  } else if (request.has_total()) {
    answer = coordinator_->SetTotal(request, clock);
  } else {
    coordinator_->Forward(request, answered, clock);
  }
  node.host()->Touch(name);
  Run(node);
  if (!answer) return;
  answered(Answers(node) ? *answer : absl::UnavailableError("it was not seen to commit"));
}

}  // namespace evenkeel::sim
