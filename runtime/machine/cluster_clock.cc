#include "runtime/machine/cluster_clock.h"

#include <algorithm>
#include <cmath>

#include "runtime/machine/horizon.h"

namespace evenkeel::runtime {

void ClusterClock::SetPace(double period_seconds, Time now) {
  if (known_) Set(Moment(now), now);
  period_seconds_ = period_seconds;
}

double ClusterClock::Moment(Time now) const { return moment_ + Periods(now - set_at_); }

int64_t ClusterClock::Period(Time now) const {
  return static_cast<int64_t>(std::clamp<double>(Moment(now), 0, kLastPeriod));
}

Time ClusterClock::When(double moment) const {
  // The limit keeps a distant moment from overflowing a Duration.
  constexpr double kMostSeconds = 1e11;
  const double seconds = (moment - moment_) * period_seconds_;
  // The extra microsecond outweighs rounding, so that the moment has really come by then.
  return set_at_ + FromSeconds(std::clamp(seconds, -kMostSeconds, kMostSeconds)) + Duration(1);
}

v1::ClockMark ClusterClock::Mark(Time now) const {
  v1::ClockMark mark;
  mark.set_wall(Wall(now).count());
  mark.set_moment(Moment(now));
  return mark;
}

void ClusterClock::Set(double moment, Time now) {
  known_ = true;
  moment_ = moment;
  set_at_ = now;
}

void ClusterClock::Follow(double moment, Time since, Time now) {
  Set(known_ ? std::clamp(Moment(now), moment, moment + Periods(now - since)) : moment, now);
}

void ClusterClock::CatchUp(double moment, Duration slack, Time now) {
  if (!known_ || moment > Moment(now) + Periods(slack)) Set(moment, now);
}

void ClusterClock::Reach(int64_t period, Time now) {
  if (known_ && Period(now) < period) Set(static_cast<double>(period), now);
}

void ClusterClock::Resume(const v1::ClockMark& mark, const v1::Calendar& calendar, Time now) {
  // The wall clock gives two estimates. The time since the mark is right even if the wall clock is
  // always ahead, and the time since the calendar's start is right even if it was wrong at the
  // mark. A horizon can never move back, so the earlier estimate is the safe one.
  const double by_mark = mark.moment() + Periods(Wall(now) - WallTime(mark.wall()));
  const double by_start = Periods(Wall(now) - std::chrono::seconds(calendar.start()));
  const double real = std::min(by_mark, by_start);
  Set(calendar.speed() == 1 ? std::max(real, mark.moment()) : mark.moment(), now);
}

}  // namespace evenkeel::runtime
