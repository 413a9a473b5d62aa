#include "problems/team/briefing.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {

absl::StatusOr<Briefing> Briefing::From(v1::Scenario roster) {
  Briefing briefing{.roster = std::move(roster)};
  if (briefing.size() < 1 || briefing.size() > kMostMembers) {
    return FieldError("agents",
                      absl::StrCat("there are ", briefing.size(),
                                   ", but a cluster for this problem has 1 to ", kMostMembers));
  }
  std::vector<std::string> names(briefing.size());
  for (int agent = 0; agent < briefing.size(); ++agent) {
    names[agent] = briefing.name(agent);
    EK_RETURN_IF_ERROR(devices::CheckName(names[agent]));
    if (briefing.numbers.emplace(names[agent], agent).second) continue;
    return Within(AgentLabel(names[agent]), FieldError("name", "is given twice"));
  }
  EK_ASSIGN_OR_RETURN(briefing.graph, devices::MakeGraph(briefing.roster.topology(), names));
  return briefing;
}

std::optional<int> Briefing::Find(const std::string& name) const {
  const auto found = numbers.find(name);
  return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

runtime::Timing Briefing::timing() const {
  v1::Terms terms;
  terms.set_heartbeat(roster.heartbeat());
  return runtime::Timing(terms);
}

}  // namespace evenkeel::problems
