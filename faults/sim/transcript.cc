#include "faults/sim/transcript.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::sim {
namespace {

using Phrases = std::vector<std::string>;

std::string Units(const runtime::AmountsField& amounts, double quantum) {
  return absl::StrJoin(runtime::ToUnits(amounts, quantum), "/");
}

// Returns the name of the field that is set in the message's only oneof.
std::string StepName(const google::protobuf::Message& message) {
  const auto* field = message.GetReflection()->GetOneofFieldDescriptor(
      message, message.GetDescriptor()->oneof_decl(0));
  return field == nullptr ? "nothing" : std::string(field->name());
}

Phrases DescribePeer(const v1::PeerMessage& message, double quantum) {
  Phrases phrases;
  if (message.has_step()) {
    phrases.push_back(absl::StrFormat("step %d%s", message.step().step(),
                                      message.step().repeated_call() ? " call" : ""));
  }
  if (message.has_trade()) {
    const v1::TradeMessage& trade = message.trade();
    phrases.push_back(absl::StrFormat("trade %04x %s", trade.id() >> 48, StepName(trade)));
    if (trade.has_deal())
      absl::StrAppend(&phrases.back(), " ", Units(trade.deal().flows(), quantum));
  }
  if (message.has_clearing()) {
    const v1::ClearingMessage& clearing = message.clearing();
    phrases.push_back(absl::StrFormat("clearing %d.%04x sweep %d %s", clearing.round(),
                                      clearing.rank() >> 48, clearing.sweep(), StepName(clearing)));
    if (clearing.settlement().flow_size() > 0) {
      absl::StrAppend(&phrases.back(), " ", Units(clearing.settlement().flow(), quantum));
    }
  }
  if (message.has_given()) {
    phrases.push_back(absl::StrFormat("given in all on edge %d: %s (version %d)", message.edge(),
                                      Units(message.given().amounts(), quantum),
                                      message.given().version()));
  }
  return phrases;
}

std::string DescribeWork(const v1::Envelope& envelope) {
  const v1::Work& work = envelope.work();
  const std::string what =
      work.question() == 0
          ? "work"
          : absl::StrCat(envelope.to() == runtime::kCoordinator ? "answer " : "question ",
                         work.question());
  return absl::StrCat(what, ", ", work.body().size(), " bytes");
}

Phrases DescribeDirective(const v1::Directive& directive, double quantum) {
  Phrases phrases;
  if (directive.has_assignment()) {
    const v1::Assignment& assignment = directive.assignment();
    phrases.push_back(absl::StrFormat("assignment %d, grant %s%s", assignment.version(),
                                      Units(assignment.grant(), quantum),
                                      assignment.active() ? "" : ", inactive"));
    for (const auto& neighbour : assignment.neighbours()) {
      phrases.push_back(absl::StrCat(neighbour.closing() ? "fence " : "edge ", neighbour.edge(),
                                     " to ", neighbour.name()));
    }
  }
  if (directive.retired() != 0) phrases.emplace_back("retired");
  if (directive.recall() != 0) phrases.emplace_back("recall");
  if (!directive.refusal().empty()) phrases.push_back("refused: " + directive.refusal());
  return phrases;
}

}  // namespace

std::string PartyName(const std::string& name) {
  return name == runtime::kCoordinator ? "(coordinator)" : name;
}

std::string Describe(const v1::Envelope& envelope, double quantum) {
  Phrases phrases;
  if (envelope.has_peer()) phrases = DescribePeer(envelope.peer(), quantum);
  if (envelope.has_directive()) phrases = DescribeDirective(envelope.directive(), quantum);
  if (envelope.has_work()) phrases.push_back(DescribeWork(envelope));
  if (envelope.has_trouble()) phrases.push_back(envelope.trouble());
  for (const v1::Account& account : envelope.report().closed()) {
    phrases.push_back(absl::StrCat("fenced edge ", account.edge()));
  }
  if (phrases.empty()) return "";
  return absl::StrCat(PartyName(envelope.from()), " -> ", PartyName(envelope.to()), ": ",
                      absl::StrJoin(phrases, "; "));
}

std::string Describe(const v1::Setpoint& setpoint) {
  if (setpoint.state() == v1::SETPOINT_STATE_WAITING) return setpoint.agent() + " has no setpoint";
  return absl::StrCat(
      setpoint.agent(), " publishes ", absl::StrJoin(setpoint.x(), "/"),
      setpoint.start().empty() ? "" : absl::StrCat(" from period ", setpoint.period()),
      setpoint.state() == v1::SETPOINT_STATE_FALLBACK ? ", its fallback" : "",
      setpoint.has_valid_for() ? absl::StrFormat(" for %.3f s", setpoint.valid_for()) : "");
}

}  // namespace evenkeel::sim
