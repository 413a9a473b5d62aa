// A whole team as one input describes it, for the commands that start all of it.

#ifndef EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_
#define EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/team/team_kind.h"

namespace evenkeel::problems {

struct TeamInput {
  // `input` is a Reading::kCluster that `kind` serves. Agents' own files stay unread.
  static absl::StatusOr<TeamInput> From(const TeamKind& kind, const Input& input);

  std::vector<std::string> Names() const;

  const TeamKind* kind = nullptr;
  v1::Scenario roster;
  // In the order of the roster.
  std::vector<Part> parts;
};

// Reads the agents' own files, as `settings` says that they are to be read.
absl::Status LoadParts(const v1::Scenario& settings, std::span<Part> parts);

// For an agent process: the loaded parts of those agents, or of all in `input` if none is named.
absl::StatusOr<std::vector<Part>> HostedParts(const TeamKind& kind, const Input& input,
                                              std::span<const std::string> names);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_INPUT_H_
