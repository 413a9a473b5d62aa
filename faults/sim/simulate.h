// The entry point of `evenkeel simulate`: runs a scenario under faults, once for each seed, and
// reports the seeds that break a promise. A seed determines its whole run, so any failure can be
// replayed.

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
  // If it is not set, each seed draws a random plan.
  std::optional<v1::FaultPlan> plan;
  AgentFactory make_agent = agent::MakeAgent;
  // It is set if the input is for a team, which is a cluster without a ledger.
  std::shared_ptr<const TeamTrial> team;
  // If set, it is given the coordinator's status many times a simulated second.
  std::function<void(const v1::ClusterStatus&, runtime::Time)> on_status;
};

std::vector<std::string> AgentNames(const problems::Input& input, const SimulationOptions& options);

struct SeedOutcome {
  // The first broken promise, or OK.
  absl::Status verdict;
  v1::FaultPlan plan;
  int64_t events = 0;
  // How many transfers agents made. In a team, it counts the messages of the team's work.
  int64_t gifts = 0;
  int64_t rolls = 0;
  int64_t updates = 0;
  // Only for a team: the bytes of all its traffic up to its first final result.
  int64_t bytes = 0;
  // In simulated time: the whole run, and the part from the end of the last fault to the proved
  // result.
  runtime::Duration duration{0};
  runtime::Duration recovery{0};
};

// Runs one seed, and checks the promises after every event. When the faults have ended, the cluster
// has to reach the optimum by itself or, under "rcd", to say that it has stalled. `input` must have
// been read as Reading::kCluster. `trace` is given a line for each thing that happens.
SeedOutcome SimulateSeed(const problems::Input& input, const SimulationOptions& options,
                         uint64_t seed, faults::ResultAudit& results,
                         const std::function<void(const std::string&)>& trace = nullptr);

struct SeedRange {
  uint64_t first = 1;
  uint64_t last = 1;
};

// Runs the seeds on `threads` threads. `keep_going` is called on the caller's thread with the
// number of seeds done, and stops the run by returning false. The report lists failures in the
// order of their seeds, the first few with the end of their traces. If no amount moved under any
// seed, nothing was tested, and all seeds count as failed.
v1::SimulationReport Simulate(const problems::Input& input, const SimulationOptions& options,
                              SeedRange seeds, int threads,
                              const std::function<bool(int64_t)>& keep_going);

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_SIMULATE_H_
