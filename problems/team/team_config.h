// The configuration that all members of a team share during one epoch. worker.h defines these
// terms.

#ifndef EVENKEEL_PROBLEMS_TEAM_TEAM_CONFIG_H_
#define EVENKEEL_PROBLEMS_TEAM_TEAM_CONFIG_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "runtime/machine/time.h"
#include "solver/graph/graph.h"

namespace evenkeel::problems {

// The size of a team is limited because each agent is told the address of every other.
inline constexpr int kMostMembers = 1024;

// Returns the value of Work.tag. It has 14 bits, so that it takes two bytes on the wire. Two epochs
// of one team have the same tag only if they are further apart than any message can be delayed.
inline uint32_t EpochTag(uint64_t team, uint32_t epoch) { return (team + epoch) % (1 << 14); }

// Agents are known by their numbers, which are their positions in `roster.agents()`.
struct TeamConfig {
  // Returns InvalidArgument if there are too few or too many agents, if a name is invalid or given
  // twice, or if the topology is not connected.
  static absl::StatusOr<TeamConfig> From(v1::Scenario roster);

  int size() const { return roster.agents_size(); }
  const std::string& name(int agent) const { return roster.agents(agent).name(); }
  // Returns the number of the agent with that name, if there is one.
  std::optional<int> Find(const std::string& name) const;
  // The timeouts that follow from the roster's `heartbeat`.
  runtime::Timing timing() const;

  // The scenario's settings with their defaults filled in. Of the agents it has only the names.
  v1::Scenario roster;
  // The roster's topology.
  math::Graph graph;
  // Each agent's number, by its name.
  absl::flat_hash_map<std::string, int> numbers;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_CONFIG_H_
