// Splits an input into a team's roster and parts, for the commands that start a team or its agents.
// It reads data files, so it belongs to the layer `problem_files`, which the state machines cannot
// see.

#ifndef EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_
#define EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/team/team_kind.h"

namespace evenkeel::problems {

struct TeamInput {
  // `input` was read as Reading::kCluster, and `kind` is its TeamKindOf. The agents' own files stay
  // unread until LoadParts.
  static absl::StatusOr<TeamInput> From(const TeamKind& kind, const Input& input);

  std::vector<std::string> Names() const;

  const TeamKind* kind = nullptr;
  v1::Scenario roster;
  // One for each agent, in the order of the roster.
  std::vector<Part> parts;
};

// Reads the own file of each part that names one and has no data yet. `settings` says how to read
// it.
absl::Status LoadParts(const v1::Scenario& settings, std::span<Part> parts);

// The parts that an agent process hosts, with their data: those of the named agents, or all in
// `input` if `names` is empty. InvalidArgument for an unknown name.
absl::StatusOr<std::vector<Part>> HostedParts(const TeamKind& kind, const Input& input,
                                              std::span<const std::string> names);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_
