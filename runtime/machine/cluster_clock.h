// One process's reading of the cluster's clock, which counts periods since period 0 began. It runs
// by the process's steady clock, and is set by what other members say.

#ifndef EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_
#define EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_

#include <cstdint>

#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::runtime {

class ClusterClock {
 public:
  // `wall` is what the wall clock shows at `now`.
  ClusterClock(WallTime wall, Time now) : wall_lead_(wall - now) {}

  // What the wall clock would show, had it not jumped since the process started, and the reverse.
  WallTime Wall(Time now) const { return now + wall_lead_; }
  Time AtWall(WallTime wall) const { return wall - wall_lead_; }

  // The seconds on the process's clock that a period lasts.
  void SetPace(double period_seconds, Time now);

  // A process that has just started does not know the time. Until it does, these may not be called.
  bool known() const { return known_; }
  double Moment(Time now) const;
  // The period of that moment, and 0 before that has begun.
  int64_t Period(Time now) const;
  Time When(double moment) const;
  v1::ClockMark Mark(Time now) const;

  void Set(double moment, Time now);
  // Takes the coordinator's reading, which it made at some time since `since`.
  void Follow(double moment, Time since, Time now);
  // Takes another member's reading only if that is ahead by more than `slack`. Otherwise the
  // fastest clock of all would set the pace.
  void CatchUp(double moment, Duration slack, Time now);
  // The period has begun, whatever this clock says.
  void Reach(int64_t period, Time now);
  // For when no running member knows the time. A replay goes on from `mark`, and real time from
  // where the wall clock puts it.
  void Resume(const v1::ClockMark& mark, const v1::Calendar& calendar, Time now);

 private:
  double Periods(Duration duration) const { return ToSeconds(duration) / period_seconds_; }

  Duration wall_lead_;
  double period_seconds_ = 1;
  bool known_ = false;
  // It read `moment_` at `set_at_`.
  double moment_ = 0;
  Time set_at_{0};
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_
