// The part of World that carries an operator's updates.

#include "absl/strings/str_cat.h"
#include "formats/message_text.h"
#include "sim/world.h"

namespace evenkeel {

void World::Update(const v1::UpdateRequest& request, bool direct,
                   const Coordinator::Answered& done) {
  if (options_.trace) Trace(absl::StrCat("UPDATE", direct ? ", direct: " : ": ", ToJson(request)));
  const auto answered = [this, done](const absl::StatusOr<v1::UpdateResponse>& answer) {
    Trace(answer.ok() ? absl::StrCat("update taken, as revision ", answer->revision())
                      : absl::StrCat("update not taken: ", answer.status().message()));
    if (answer.ok()) referee_.Acknowledged(*answer);
    if (done) done(answer);
  };
  const std::string name = direct ? request.agent().name() : kCoordinator;
  SimulatedNode& node = NodeOf(name);
  if (!Answers(node) || (direct && machines_.at(name) == nullptr)) {
    answered(absl::UnavailableError("the process does not answer"));
    return;
  }
  const Time clock = node.Clock(now_);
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

}  // namespace evenkeel
