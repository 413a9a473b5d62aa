// Runs a scenario through faults, seed after seed.

#ifndef EVENKEEL_FAULTS_SIM_SIMULATE_H_
#define EVENKEEL_FAULTS_SIM_SIMULATE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/faults.pb.h"
#include "faults/sim/world.h"

namespace evenkeel::sim {

struct SimulationOptions {
  // Default: a random plan for each seed.
  std::optional<v1::FaultPlan> plan;
  AgentFactory make_agent = agent::MakeAgent;
  // For an input that a team serves.
  std::shared_ptr<const TeamTrial> team;
  // If set, it is given the coordinator's status many times a simulated second.
  std::function<void(const v1::ClusterStatus&, runtime::Time)> on_status;
};

std::vector<std::string> AgentNames(const problems::Input& input, const SimulationOptions& options);

struct SeedOutcome {
  // The first broken promise.
  absl::Status verdict;
  v1::FaultPlan plan;
  int64_t events = 0;
  // In a team, the messages of its work.
  int64_t gifts = 0;
  int64_t rolls = 0;
  int64_t updates = 0;
  // In a team, all its traffic up to its first final result.
  int64_t bytes = 0;
  // In simulated time: all of the run, and from the end of the last fault to the proof.
  runtime::Duration duration{0};
  runtime::Duration recovery{0};
};

// The promises are checked after every event. When the faults have ended, the cluster has to reach
// the optimum by itself, or under "rcd" to say that it has stalled. `input` is a Reading::kCluster.
SeedOutcome SimulateSeed(const problems::Input& input, const SimulationOptions& options,
                         uint64_t seed, faults::ResultAudit& results,
                         const std::function<void(const std::string&)>& trace = nullptr);

struct SeedRange {
  uint64_t first = 1;
  uint64_t last = 1;
};

// `keep_going` is called on this thread with the number of seeds done. The report lists the
// failures in order of their seeds, the first few with the end of their traces. If no amount moved
// under any seed, all count as failed.
v1::SimulationReport Simulate(const problems::Input& input, const SimulationOptions& options,
                              SeedRange seeds, int threads,
                              const std::function<bool(int64_t)>& keep_going);

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_SIMULATE_H_
