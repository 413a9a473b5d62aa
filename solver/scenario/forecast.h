// A series over absolute periods, without end: a file's data, and what updates have laid over it.

#ifndef EVENKEEL_SOLVER_SCENARIO_FORECAST_H_
#define EVENKEEL_SOLVER_SCENARIO_FORECAST_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/store.pb.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::scenario {

// A view, which `data` and `patch` must outlive.
class Forecast {
 public:
  // `data` is one number for all time, or a list that begins with the period `origin`. `day` is
  // Timetable::day.
  Forecast(const v1::Series& data, int64_t origin, const v1::SeriesPatch& patch, int day)
      : data_(data), origin_(origin), patch_(patch), day_(day) {}

  // Where there is no data, the last value at that time of day stands in, or else the last of all.
  double At(int64_t period) const;
  std::vector<double> Window(int64_t first_period, int periods) const;
  // The first period of that window for which another value stands in.
  std::optional<int64_t> FirstMissing(int64_t first_period, int periods) const;
  // From this period on, the values only repeat themselves.
  int64_t End() const;

 private:
  int64_t DataEnd() const;
  std::optional<double> Given(int64_t period) const;
  // The latest value that was given a whole number of steps before `period`.
  std::optional<double> Before(int64_t period, int step) const;

  const v1::Series& data_;
  int64_t origin_;
  const v1::SeriesPatch& patch_;
  int day_;
};

// Lays an update's series over the patch. The error is a rule, and the patch is then as it was.
absl::Status LayOver(const v1::Series& series, const UpdateSpan& span, int day,
                     v1::SeriesPatch& patch);

// Drops the values that are past and can no longer stand in for others.
void DropPast(int64_t first_period, int day, v1::SeriesPatch& patch);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_FORECAST_H_
