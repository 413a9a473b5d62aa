#include "faults/chaos/recovery_clock.h"

#include <vector>

namespace evenkeel::chaos {

void RecoveryClock::Disturbed(runtime::Time now) {
  if (calm_since_ && timed_) {
    const double waited = runtime::ToSeconds(certified_since_.value_or(now) - *calm_since_);
    recovery_.set_cut_short(recovery_.cut_short() + 1);
    recovery_.set_longest_cut_short(std::max(recovery_.longest_cut_short(), waited));
  }
  calm_since_.reset();
  recovered_ = false;
}

void RecoveryClock::Calmed(runtime::Time now, bool timed) {
  calm_since_ = now;
  certified_since_.reset();
  timed_ = timed;
}

void RecoveryClock::Observe(bool certified, runtime::Time asked, runtime::Time answered) {
  if (!calm_since_) return;
  if (!certified) {
    certified_since_.reset();
    return;
  }
  if (!certified_since_) certified_since_ = answered;
  if (asked < trusted_from_) return;
  if (timed_) recovery_.add_seconds(runtime::ToSeconds(*certified_since_ - *calm_since_));
  calm_since_.reset();
  recovered_ = true;
}

v1::ChaosReport::Recovery RecoveryClock::Summary() const {
  v1::ChaosReport::Recovery summary = recovery_;
  summary.set_cut_short(recovery_.cut_short());
  std::vector<double> sorted(summary.seconds().begin(), summary.seconds().end());
  if (sorted.empty()) return summary;
  std::ranges::sort(sorted);
  summary.set_median((sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2);
  summary.set_worst(sorted.back());
  return summary;
}

}  // namespace evenkeel::chaos
