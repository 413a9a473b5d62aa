// Times how long a cluster takes to certify a plan again once its faults have ended.

#ifndef EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_
#define EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_

#include <algorithm>
#include <optional>

#include "evenkeel/v1/chaos.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::chaos {

// A coordinator can go on saying `optimal` from reports that are older than the fault. So a
// recovery ends with the first of an unbroken row of certified answers, and counts only once that
// row has lasted until such reports have expired.
class RecoveryClock {
 public:
  // Until then an answer may rest on reports from before the end of a fault.
  void DistrustUntil(runtime::Time time) { trusted_from_ = std::max(trusted_from_, time); }

  void Disturbed(runtime::Time now);
  // The last fault has ended. Without `timed` it is the start of the cluster, which is no recovery.
  void Calmed(runtime::Time now, bool timed = true);
  // An answer of the coordinator, or the lack of one.
  void Observe(bool certified, runtime::Time asked, runtime::Time answered);

  // Whether the cluster has been seen whole since it was last disturbed.
  bool recovered() const { return recovered_; }
  v1::ChaosReport::Recovery Summary() const;

 private:
  // None while a fault is under way, and once the cluster has recovered.
  std::optional<runtime::Time> calm_since_;
  std::optional<runtime::Time> certified_since_;
  runtime::Time trusted_from_ = runtime::kLongAgo;
  bool timed_ = false;
  bool recovered_ = false;
  v1::ChaosReport::Recovery recovery_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_RECOVERY_CLOCK_H_
