#include "solver/scenario/timetable.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::scenario {
namespace {

// The caller's clock may be this far ahead of the cluster's.
constexpr double kSkewSeconds = 2;

// The period that holds the moment. It is clamped, so that any time fits an integer.
int64_t Floor(double moment) { return std::llround(std::floor(std::clamp(moment, -1e15, 1e15))); }

}  // namespace

bool Rolls(const v1::Scenario& scenario) {
  if (scenario.has_rolling()) return scenario.rolling();
  return scenario.periods() > 1 || !scenario.start().empty() || scenario.has_speed();
}

Timetable::Timetable(const v1::Terms& terms)
    : rolls_(terms.has_calendar()),
      horizon_{.periods = terms.periods(),
               .length = PeriodLength(terms.period_hours()),
               .start = absl::FromUnixSeconds(terms.calendar().start()),
               .has_timezone = true} {
  if (!rolls_) return;
  speed_ = terms.calendar().speed();
  const std::string& zone = terms.calendar().timezone();
  if (!zone.empty()) horizon_.zone = ZoneNamed(zone).value_or(absl::UTCTimeZone());
  const double day = absl::FDivDuration(absl::Hours(24), horizon_.length);
  if (day == std::floor(day) && day <= kMostPeriodsAhead) day_ = static_cast<int>(day);
}

std::string Timetable::Text(double moment) const {
  const double seconds = std::round(moment * absl::ToDoubleSeconds(horizon_.length));
  return horizon_.Text(*horizon_.start + absl::Seconds(seconds));
}

absl::StatusOr<int64_t> Timetable::PeriodAt(std::optional<int64_t> start) const {
  if (!rolls_ || !start) return 0;
  absl::Duration rest;
  const absl::Time time = absl::FromUnixSeconds(*start);
  const int64_t period = absl::IDivDuration(time - *horizon_.start, horizon_.length, &rest);
  if (rest == absl::ZeroDuration()) return period;
  return FieldError("start", absl::StrCat("is ", horizon_.Text(time),
                                          ", but must be a whole number of periods from the "
                                          "cluster's period 0, ",
                                          Text(0)));
}

absl::StatusOr<double> Timetable::MomentOf(const std::string& text, const char* field) const {
  if (!rolls_) return FieldError(field, "needs a horizon that rolls; give a period instead");
  EK_ASSIGN_OR_RETURN(const WrittenTime written, ParseTime(text, horizon_.zone, field));
  return absl::FDivDuration(written.time - *horizon_.start, horizon_.length);
}

absl::StatusOr<UpdateSpan> Timetable::SpanOf(const v1::UpdateRequest& request, int64_t first_period,
                                             double moment) const {
  if (request.has_period() && !request.time().empty()) {
    return FieldError("time", "cannot stand beside period; give one of them");
  }
  if (request.has_until_period() && !request.until().empty()) {
    return FieldError("until", "cannot stand beside until_period; give one of them");
  }
  UpdateSpan span{.now = first_period,
                  .from = request.has_period() ? request.period() : first_period,
                  .limit = first_period + horizon_.periods + (rolls_ ? kMostPeriodsAhead : 0)};
  const auto passed = [&](double at) { return at - static_cast<double>(span.from); };
  if (!request.has_period()) span.passed = std::clamp(passed(moment), 0.0, 1.0);
  if (!request.time().empty()) {
    EK_ASSIGN_OR_RETURN(const double at, MomentOf(request.time(), "time"));
    span.from = Floor(at);
    span.passed = passed(at);
    // A time just inside the next period comes from a clock that runs ahead, and means the end of
    // this one. The exact beginning of the next period is taken at its word.
    if (span.from == first_period + 1 && span.passed > 0 &&
        (at - moment) * period_seconds() <= kSkewSeconds) {
      span.from = first_period;
      span.passed = 1;
    }
  }
  const char* from_field = request.has_period() ? "period" : "time";
  if (request.period() < 0) return FieldError(from_field, "must not be negative");
  if (span.from >= span.limit) {
    return FieldError(from_field, absl::StrCat("must not lie after period ", span.limit - 1));
  }
  if (request.has_until_period()) span.until = request.until_period();
  if (!request.until().empty()) {
    EK_ASSIGN_OR_RETURN(const double at, MomentOf(request.until(), "until"));
    // Rounds up, so that the update covers the period in which it ends.
    span.until = -Floor(-at);
  }
  const int64_t earliest = std::max(span.from, span.now) + 1;
  if (!span.until || (*span.until >= earliest && *span.until <= span.limit)) return span;
  return FieldError(
      request.has_until_period() ? "until_period" : "until",
      absl::StrCat("is period ", *span.until, ", but must be from ", earliest, " to ", span.limit));
}

}  // namespace evenkeel::scenario
