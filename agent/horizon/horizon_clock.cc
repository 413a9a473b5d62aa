#include "agent/horizon/horizon_clock.h"

#include <algorithm>

#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

bool HorizonClock::rolls() const { return runtime::Rolls(ledger_.terms()); }

bool HorizonClock::known() const { return !rolls() || reading_.known(); }

std::optional<double> HorizonClock::Moment(runtime::Time now) const {
  if (!rolls() || !reading_.known()) return std::nullopt;
  return reading_.Moment(now);
}

std::optional<v1::ClockMark> HorizonClock::Mark(runtime::Time now) const {
  if (!rolls() || !reading_.known()) return std::nullopt;
  return reading_.Mark(now);
}

void HorizonClock::FollowTerms(runtime::Time now) {
  reading_.SetPace(scenario::Timetable(ledger_.terms()).period_seconds(), now);
}

void HorizonClock::HearCoordinator(const v1::Directive& directive, runtime::Time since,
                                   runtime::Time now) {
  if (!rolls() || !directive.has_moment() || !runtime::ValidMoment(directive.moment())) return;
  reading_.Follow(directive.moment(), since, now);
}

bool HorizonClock::HearNeighbour(const v1::PeerMessage& message, runtime::Duration slack,
                                 runtime::Time now) {
  if (!runtime::ValidMoment(message.moment()) || !runtime::ValidPeriod(message.first_period())) {
    return false;
  }
  if (message.has_moment()) reading_.CatchUp(message.moment(), slack, now);
  return true;
}

std::optional<runtime::Time> HorizonClock::ResumeIfAlone(runtime::Time now) {
  // Under a cap, a wrong guess would let the device use the holding of another period.
  if (known() || runtime::IsCapped(ledger_.terms())) return std::nullopt;
  if (now < alone_at_) return alone_at_;
  reading_.Resume(ledger_.mark(), ledger_.terms().calendar(), now);
  return std::nullopt;
}

int64_t HorizonClock::CurrentPeriod(int64_t least, runtime::Time now) {
  if (!rolls()) return ledger_.first_period();
  reading_.Reach(std::max(least, ledger_.first_period()), now);
  return reading_.known() ? reading_.Period(now) : least;
}

runtime::Time HorizonClock::NextPeriodAt() const {
  return rolls() && reading_.known() ? PeriodBegins(1) : runtime::kNever;
}

size_t HorizonClock::PeriodsFollowed(size_t planned, runtime::Time expiry) const {
  if (expiry == runtime::kNever) return planned;
  size_t periods = planned;
  while (periods > 1 && (!reading_.known() || PeriodBegins(periods) > expiry)) --periods;
  return periods;
}

runtime::Time HorizonClock::PeriodBegins(size_t index) const {
  return reading_.When(static_cast<double>(ledger_.first_period()) + static_cast<double>(index));
}

}  // namespace evenkeel::agent
