// TeamKind::roster and TeamKind::parts for the kinds in which an agent's part is just its entry of
// `agents`: networks and projections.

#ifndef EVENKEEL_PROBLEMS_TEAM_OWN_ENTRIES_H_
#define EVENKEEL_PROBLEMS_TEAM_OWN_ENTRIES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "problems/files.h"
#include "problems/input.h"
#include "problems/team/part.h"

namespace evenkeel::problems {

inline absl::StatusOr<v1::Scenario> RosterOfNames(const Input& input) {
  v1::Scenario roster = input.scenario;
  roster.clear_agents();
  for (const v1::Agent& agent : input.scenario.agents())
    roster.add_agents()->set_name(agent.name());
  return roster;
}

inline absl::StatusOr<std::vector<Part>> PartsOfEntries(const Input& input,
                                                        const Files& /*files*/) {
  std::vector<Part> parts;
  parts.reserve(input.scenario.agents_size());
  for (const v1::Agent& agent : input.scenario.agents()) parts.push_back({agent});
  return parts;
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_OWN_ENTRIES_H_
