// One run of `chaos`: starts a cluster, breaks it by a plan, audits it, and removes it.

#ifndef EVENKEEL_FAULTS_CHAOS_TRIAL_H_
#define EVENKEEL_FAULTS_CHAOS_TRIAL_H_

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "evenkeel/v1/chaos.pb.h"
#include "evenkeel/v1/control.pb.h"
#include "faults/chaos/plan.h"

namespace evenkeel::chaos {

struct TrialOptions {
  // It has passed CheckStaging.
  v1::FaultPlan plan;
  Stage stage = Stage::kProcesses;
  std::string image;
  // Absolute, private and empty. The evidence is left there.
  std::filesystem::path folder;
  // Whether the plan waits for a recovery whenever no fault is under way.
  bool settle = false;
  // The seconds that a recovery may take.
  double patience = 60;
  // No fault but a join begins later than this many seconds from the start.
  std::optional<double> last_begin;
  // Is told of each step, in a line, and of each status. Both come with the seconds so far.
  std::function<void(const std::string&, double)> on_event;
  std::function<void(const v1::ClusterStatus&, double)> on_status;
  // Is told of what could not be removed.
  std::function<void(const std::string&)> on_warning;
  // Sleeps, and returns whether the run is to stop.
  std::function<bool(absl::Duration)> wait;
};

// `input` is a Reading::kCluster. A broken promise is in the report; an error is one of the input
// or of the surroundings.
absl::StatusOr<v1::ChaosReport> RunTrial(const problems::Input& input, launch::Layout layout,
                                         const TrialOptions& options);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TRIAL_H_
