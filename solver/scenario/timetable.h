// Where the periods of a running cluster lie in time, and which of them an update is for.
//
// Periods here are absolute: they count from the start of the cluster's calendar, and keep their
// numbers as the horizon rolls. A "moment" is a time measured in periods since period 0 began, so
// 2.5 is half way through period 2. A fixed horizon stays at moment 0.

#ifndef EVENKEEL_SOLVER_SCENARIO_TIMETABLE_H_
#define EVENKEEL_SOLVER_SCENARIO_TIMETABLE_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "evenkeel/v1/protocol.pb.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::scenario {

// Whether a cluster that stays up moves the scenario's horizon with the clock.
bool Rolls(const v1::Scenario& scenario);

// How many periods past the end of a rolling horizon an update may reach.
inline constexpr int kMostPeriodsAhead = 20000;

// The periods that an update is for.
struct UpdateSpan {
  // The current period, and the first that the update is for.
  int64_t now = 0;
  int64_t from = 0;
  // The fraction of the period `from` that had passed at the update's time.
  double passed = 0;
  // The first period in which the update no longer holds. None if it holds for good.
  std::optional<int64_t> until;
  // The first period that no update may reach.
  int64_t limit = 0;
};

class Timetable {
 public:
  explicit Timetable(const v1::Terms& terms = {});

  bool rolls() const { return rolls_; }
  // How long a period lasts on the wall clock, which in a replay is less than its nominal length.
  double period_seconds() const { return absl::ToDoubleSeconds(horizon_.length) / speed_; }
  // How many times as fast as the wall clock the scenario's time passes.
  double speed() const { return speed_; }
  // The periods in 24 hours. Zero unless the horizon rolls and that is a whole number.
  int day() const { return day_; }

  // The moment as a text such as 2025-03-30T14:00+02:00. The horizon must roll.
  std::string Text(double moment) const;
  // The period that begins at `start`, in seconds since 1970. Without one, or on a fixed horizon,
  // it is 0. The error is a FieldError, if no period begins at that time.
  absl::StatusOr<int64_t> PeriodAt(std::optional<int64_t> start) const;
  // The periods that a request is for, if it arrives at `moment` while the horizon begins with
  // `first_period`. The error is a FieldError.
  absl::StatusOr<UpdateSpan> SpanOf(const v1::UpdateRequest& request, int64_t first_period,
                                    double moment) const;

 private:
  absl::StatusOr<double> MomentOf(const std::string& text, const char* field) const;

  bool rolls_;
  double speed_ = 1;
  int day_ = 0;
  Horizon horizon_;
};

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_TIMETABLE_H_
