#include "problems/team/team_config.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {

absl::StatusOr<TeamConfig> TeamConfig::From(v1::Scenario roster) {
  TeamConfig config{.roster = std::move(roster)};
  if (config.size() < 1 || config.size() > kMostMembers) {
    return FieldError("agents",
                      absl::StrCat("there are ", config.size(),
                                   ", but a cluster for this problem has 1 to ", kMostMembers));
  }
  std::vector<std::string> names(config.size());
  for (int agent = 0; agent < config.size(); ++agent) {
    names[agent] = config.name(agent);
    EK_RETURN_IF_ERROR(devices::CheckName(names[agent]));
    if (config.numbers.emplace(names[agent], agent).second) continue;
    return Within(AgentLabel(names[agent]), FieldError("name", "is given twice"));
  }
  EK_ASSIGN_OR_RETURN(config.graph, devices::MakeGraph(config.roster.topology(), names));
  return config;
}

std::optional<int> TeamConfig::Find(const std::string& name) const {
  const auto found = numbers.find(name);
  return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

runtime::Timing TeamConfig::timing() const {
  v1::Terms terms;
  terms.set_heartbeat(roster.heartbeat());
  return runtime::Timing(terms);
}

}  // namespace evenkeel::problems
