// What all members of a team know in an epoch.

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

// Each agent knows every other's address.
inline constexpr int kMostMembers = 1024;

// The value of Work.tag. It takes two bytes, and differs for any two epochs of one team that a
// message could outlive.
inline uint32_t EpochTag(uint64_t team, uint32_t epoch) { return (team + epoch) % (1 << 14); }

// Agents are numbered as in `roster.agents()`.
struct TeamConfig {
  // InvalidArgument for too few or too many agents, a name given twice, or a topology in parts.
  static absl::StatusOr<TeamConfig> From(v1::Scenario roster);

  int size() const { return roster.agents_size(); }
  const std::string& name(int agent) const { return roster.agents(agent).name(); }
  std::optional<int> Find(const std::string& name) const;
  // The waits that go with the roster's `heartbeat`.
  runtime::Timing timing() const;

  // The settings with their defaults filled in, and the agents' bare names.
  v1::Scenario roster;
  // The roster's topology.
  math::Graph graph;
  absl::flat_hash_map<std::string, int> numbers;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_CONFIG_H_
