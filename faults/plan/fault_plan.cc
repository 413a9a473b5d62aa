#include "faults/plan/fault_plan.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "formats/message_text.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::faults {
namespace {

using v1::Fault;

constexpr double kLongestPlan = 86400;

bool ChangesMembers(const Fault& fault) {
  return fault.kind() == Fault::KIND_JOIN || fault.kind() == Fault::KIND_RELEASE;
}

// The next three functions return "field: rule" for what is wrong, or an empty string.
std::string CheckNumbers(const Fault& fault) {
  const Fault::Kind kind = fault.kind();
  const auto seconds = [](double value) { return value >= 0 && value <= kLongestPlan; };
  if (!seconds(fault.at())) return "at: must be from 0 to 86400 seconds";
  if (!seconds(fault.duration())) return "duration: must be from 0 to 86400 seconds";
  if (kind == Fault::KIND_JOIN && fault.has_duration()) return "duration: a join has none";
  if (!fault.has_duration() && !ChangesMembers(fault)) {
    return "duration: is needed, since every fault has to end";
  }
  const bool share = kind == Fault::KIND_LOSS || kind == Fault::KIND_REPEAT;
  if (fault.has_rate() != (share || kind == Fault::KIND_DRIFT)) {
    return "rate: is needed by loss, repeat and drift, and by no other kind";
  }
  const auto rate_in = [&](double low, double high) {
    return fault.rate() >= low && fault.rate() <= high;
  };
  if (share && !rate_in(0, 1)) return "rate: must be from 0 to 1";
  if (!share && !rate_in(-0.9, 9)) return "rate: must be from -0.9 to 9";
  if (fault.has_delay() != (kind == Fault::KIND_DELAY)) {
    return "delay: is needed by the kind delay, and by no other";
  }
  return fault.delay() >= 0 && fault.delay() <= 60 ? "" : "delay: must be from 0 to 60 seconds";
}

std::string CheckTargets(const Fault& fault, std::span<const std::string> agents) {
  for (const std::string& name : fault.agents()) {
    if (std::ranges::find(agents, name) == agents.end()) {
      return absl::StrCat("agents: the scenario has no agent ", Quoted(name));
    }
  }
  const Fault::Kind kind = fault.kind();
  if (fault.coordinator() && (ChangesMembers(fault) || kind == Fault::KIND_MOVE)) {
    return absl::StrCat("coordinator: only agents can be the target of ", KindName(kind));
  }
  const bool for_all =
      kind == Fault::KIND_LOSS || kind == Fault::KIND_REPEAT || kind == Fault::KIND_DELAY;
  if (fault.agents().empty() && !fault.coordinator() && !for_all) {
    return "agents: name at least one, or set coordinator: true";
  }
  return "";
}

std::string CheckPlannedUpdate(const v1::FaultPlan::Update& update,
                               std::span<const std::string> agents) {
  const bool in_time = update.at() >= 0 && update.at() <= kLongestPlan;
  if (!in_time) return "at: must be from 0 to 86400 seconds";
  if (update.set().has_total())
    return update.direct() ? "direct: the total is the coordinator's" : "";
  if (!update.set().has_agent()) return "set: needs an agent or a total";
  const std::string& name = update.set().agent().name();
  if (std::ranges::find(agents, name) != agents.end()) return "";
  return absl::StrCat("set.agent: the scenario has no agent ", Quoted(name));
}

absl::Status CheckLiveParts(const v1::FaultPlan& plan, std::span<const std::string> agents) {
  const bool paced = plan.period_seconds() >= 0.02 && plan.period_seconds() <= kLongestPlan;
  if (plan.has_period_seconds() && !paced) {
    return absl::InvalidArgumentError("period_seconds: must be from 0.02 to 86400");
  }
  for (int index = 0; index < plan.updates_size(); ++index) {
    const std::string error = CheckPlannedUpdate(plan.updates(index), agents);
    if (error.empty()) continue;
    return absl::InvalidArgumentError(absl::StrCat("update ", index + 1, ": ", error));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckPlan(const v1::FaultPlan& plan, std::span<const std::string> agents) {
  std::set<std::string> joining;
  std::set<std::string> gone;
  for (int index = 0; index < plan.faults_size(); ++index) {
    const Fault& fault = plan.faults(index);
    std::string error =
        fault.kind() == Fault::KIND_UNSPECIFIED ? "kind: is needed" : CheckNumbers(fault);
    if (error.empty()) error = CheckTargets(fault, agents);
    for (const std::string& name : fault.agents()) {
      if (fault.kind() == Fault::KIND_RELEASE && !fault.has_duration()) gone.insert(name);
      if (fault.kind() == Fault::KIND_JOIN && !joining.insert(name).second) {
        error = absl::StrCat("agents: ", Quoted(name), " can join only once");
      }
    }
    if (joining.size() >= agents.size()) error = "agents: at least one must be on the roster";
    if (gone.size() >= agents.size()) error = "agents: at least one must remain";
    if (!error.empty()) {
      return absl::InvalidArgumentError(absl::StrCat("fault ", index + 1, ": ", error));
    }
  }
  return CheckLiveParts(plan, agents);
}

absl::StatusOr<v1::FaultPlan> ReadPlan(const std::string& path,
                                       std::span<const std::string> agents) {
  v1::FaultPlan plan;
  EK_RETURN_IF_ERROR(formats::ReadMessage(path, plan));
  if (const absl::Status status = CheckPlan(plan, agents); !status.ok()) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": ", status.message()));
  }
  return plan;
}

std::vector<FaultEvent> Timeline(const v1::FaultPlan& plan) {
  std::vector<FaultEvent> events;
  for (const Fault& fault : plan.faults()) {
    events.push_back({fault.at(), &fault, true});
    if (fault.has_duration()) events.push_back({fault.at() + fault.duration(), &fault, false});
  }
  std::ranges::stable_sort(events, {}, &FaultEvent::at);
  return events;
}

bool OnNetwork(const Fault& fault) {
  return fault.kind() >= Fault::KIND_PARTITION && fault.kind() <= Fault::KIND_DELAY;
}

std::string KindName(Fault::Kind kind) {
  return absl::AsciiStrToLower(Fault::Kind_Name(kind).substr(std::string("KIND_").size()));
}

std::string Describe(const Fault& fault) {
  std::string text = KindName(fault.kind());
  if (fault.has_rate()) absl::StrAppendFormat(&text, " at rate %.2g", fault.rate());
  if (fault.has_delay()) absl::StrAppendFormat(&text, " of up to %.3g s", fault.delay());
  for (const std::string& name : fault.agents()) absl::StrAppend(&text, " ", Quoted(name));
  if (fault.coordinator()) text += " coordinator";
  if (fault.has_duration()) absl::StrAppendFormat(&text, " for %.3g s", fault.duration());
  return text;
}

}  // namespace evenkeel::faults
