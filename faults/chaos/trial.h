// The entry point of `evenkeel chaos`. A trial starts a real cluster, injects the faults of a plan,
// audits the cluster throughout, and removes it.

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
  // It must have passed CheckRunnable.
  v1::FaultPlan plan;
  Backend backend = Backend::kProcesses;
  std::string image;
  // The absolute path of a private, empty folder. The logs and the stores are left there as
  // evidence.
  std::filesystem::path folder;
  // Whether the plan waits for the cluster to recover whenever no fault is under way.
  bool settle = false;
  // How many seconds a recovery may take before that is a violation.
  double patience = 60;
  // If set, faults that would begin later than this many seconds from the start are skipped, except
  // joins.
  std::optional<double> last_begin;
  // These are given a line for each step, and each status, together with the seconds since the
  // start.
  std::function<void(const std::string&, double)> on_event;
  std::function<void(const v1::ClusterStatus&, double)> on_status;
  // It is told of anything that could not be removed at the end.
  std::function<void(const std::string&)> on_warning;
  // It sleeps for that long, and returns whether the trial is to stop.
  std::function<bool(absl::Duration)> wait;
};

// `input` must have been read as Reading::kCluster. A broken promise is part of the report. An
// error means that the input or the environment kept the trial from running.
absl::StatusOr<v1::ChaosReport> RunTrial(const problems::Input& input, launch::Layout layout,
                                         const TrialOptions& options);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TRIAL_H_
