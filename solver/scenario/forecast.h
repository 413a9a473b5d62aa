// A series as a running cluster sees it: one value for every absolute period, without end.
//
// The values come from a file's data, and from a "patch" in which updates are laid over that data.
// A patch lists values from its `first_period` on, with NaN where no update has given one, and may
// have a `rest` that holds in all later periods.

#ifndef EVENKEEL_SOLVER_SCENARIO_FORECAST_H_
#define EVENKEEL_SOLVER_SCENARIO_FORECAST_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/store.pb.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::scenario {

// Refers to `data` and `patch`, which must outlive it.
class Forecast {
 public:
  // `data` is one number for all time, or a list that begins with the period `origin`. It must not
  // be empty. `day` is the number of periods in a day, as Timetable::day gives it.
  Forecast(const v1::Series& data, int64_t origin, const v1::SeriesPatch& patch, int day)
      : data_(data), origin_(origin), patch_(patch), day_(day) {}

  // The value in that period. Where none was given, the latest one at the same time of day stands
  // in, or else the latest of all, or else the data's first.
  double At(int64_t period) const;
  // At, for each of `periods` periods from `first_period` on.
  std::vector<double> Window(int64_t first_period, int periods) const;
  // The first period of that window for which no value was given, if there is one.
  std::optional<int64_t> FirstMissing(int64_t first_period, int periods) const;
  // The period from which the values only repeat themselves.
  int64_t End() const;

 private:
  // The first period after the file's data.
  int64_t DataEnd() const;
  // The value that the patch, or else the data, has for that very period.
  std::optional<double> Given(int64_t period) const;
  // The latest value that was given a whole number of steps before `period`.
  std::optional<double> Before(int64_t period, int step) const;

  const v1::Series& data_;
  int64_t origin_;
  const v1::SeriesPatch& patch_;
  int day_;
};

// Lays an update's series over the patch, for the periods of `span`. The error is a bare rule, to
// which the caller adds the field. After an error the patch is unchanged.
absl::Status LayOver(const v1::Series& series, const UpdateSpan& span, int day,
                     v1::SeriesPatch& patch);

// Drops the patch's values that lie before `first_period` and can no longer stand in for later
// ones.
void DropPast(int64_t first_period, int day, v1::SeriesPatch& patch);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_FORECAST_H_
