// Measures how long a cluster takes to certify a plan again once its faults have ended.

#ifndef EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_
#define EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_

#include <algorithm>
#include <optional>

#include "evenkeel/v1/chaos.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::chaos {

// A coordinator can go on saying `optimal` on the strength of reports that are older than the
// fault. So a recovery ends at the first of an unbroken run of certified answers, and counts only
// once that run has lasted until such reports have expired.
class RecoveryClock {
 public:
  // Says that until `time` an answer may rest on reports from before the end of a fault.
  void DistrustUntil(runtime::Time time) { trusted_from_ = std::max(trusted_from_, time); }

  // Says that a fault has begun. A recovery that was under way counts as cut short.
  void Disturbed(runtime::Time now);
  // Says that the last fault has ended. Pass `timed` as false for the cluster's start, which is not
  // a recovery.
  void Calmed(runtime::Time now, bool timed = true);
  // Records one request for the status. `certified` is false if there was no answer.
  void Observe(bool certified, runtime::Time asked, runtime::Time answered);

  // Whether the cluster has recovered since it was last disturbed.
  bool recovered() const { return recovered_; }
  v1::ChaosReport::Recovery Summary() const;

 private:
  // It is nullopt while a fault is under way, and again once the cluster has recovered.
  std::optional<runtime::Time> calm_since_;
  std::optional<runtime::Time> certified_since_;
  runtime::Time trusted_from_ = runtime::kLongAgo;
  bool timed_ = false;
  bool recovered_ = false;
  v1::ChaosReport::Recovery recovery_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_
