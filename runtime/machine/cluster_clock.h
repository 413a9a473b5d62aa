// One process's estimate of the cluster's clock, which tells a rolling horizon when to move on.
//
// The cluster's clock counts periods since period 0 began. A reading of it is a "moment": 2.5 is
// halfway through period 2. Each process extrapolates from the last moment that it was told, using
// its own steady clock (runtime/machine/time.h), and corrects itself from what other members say.

#ifndef EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_
#define EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_

#include <cstdint>

#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::runtime {

// It reads no clock itself: the caller passes its steady clock's reading as `now`.
class ClusterClock {
 public:
  // `wall` is what the wall clock shows at `now`.
  ClusterClock(WallTime wall, Time now) : wall_lead_(wall - now) {}

  // Convert between the steady clock and the wall clock, as if the wall clock had not jumped since
  // the process started.
  WallTime Wall(Time now) const { return now + wall_lead_; }
  Time AtWall(WallTime wall) const { return wall - wall_lead_; }

  // Sets how many seconds of the steady clock one period lasts. The current moment stays the same.
  void SetPace(double period_seconds, Time now);

  // A process that has just started does not know the cluster's time. Moment, Period, When and Mark
  // may be called only once it does.
  bool known() const { return known_; }
  double Moment(Time now) const;
  // Returns the period that is running, or 0 if period 0 has not begun.
  int64_t Period(Time now) const;
  // Returns the time on the steady clock by which `moment` will have come.
  Time When(double moment) const;
  // Returns the current moment with the wall clock's time, to be stored and later given to Resume.
  v1::ClockMark Mark(Time now) const;

  // Sets the clock, forwards or backwards.
  void Set(double moment, Time now);
  // Adopts a reading that the coordinator made at some time between `since` and `now`. The clock
  // moves only as far as is needed to agree with that.
  void Follow(double moment, Time since, Time now);
  // Adopts another member's reading if it is ahead by more than `slack`, or if this clock is not
  // known yet. Without the slack, the fastest clock in the cluster would set the pace for all.
  void CatchUp(double moment, Duration slack, Time now);
  // Moves a known clock forward to the start of `period`, for a caller that has evidence that this
  // period has begun.
  void Reach(int64_t period, Time now);
  // Restarts the clock from a stored mark, when no running member knows the time. A replay (a
  // calendar whose speed is not 1) goes on from the mark. A cluster in real time goes on from where
  // the wall clock puts it, but never from before the mark.
  void Resume(const v1::ClockMark& mark, const v1::Calendar& calendar, Time now);

 private:
  double Periods(Duration duration) const { return ToSeconds(duration) / period_seconds_; }

  // The wall clock minus the steady clock, when the process started.
  Duration wall_lead_;
  double period_seconds_ = 1;
  bool known_ = false;
  // The cluster's clock read `moment_` when the steady clock read `set_at_`.
  double moment_ = 0;
  Time set_at_{0};
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_CLUSTER_CLOCK_H_
