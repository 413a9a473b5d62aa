// Where the absolute periods of a running cluster lie in time.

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

// How far past a rolling horizon an update may reach.
inline constexpr int kMostPeriodsAhead = 20000;

// The periods that an update is for.
struct UpdateSpan {
  // The current period, and the first that the update is for.
  int64_t now = 0;
  int64_t from = 0;
  // The share of `from` that had passed at the update's time.
  double passed = 0;
  std::optional<int64_t> until;
  // The first period that no update may reach.
  int64_t limit = 0;
};

// A moment is a time in periods since period 0 began. A fixed horizon stays at moment 0.
class Timetable {
 public:
  explicit Timetable(const v1::Terms& terms = {});

  bool rolls() const { return rolls_; }
  // How long a period lasts on the clock.
  double period_seconds() const { return absl::ToDoubleSeconds(horizon_.length) / speed_; }
  double speed() const { return speed_; }
  // The periods in 24 hours. Zero unless the horizon rolls and that is a whole number.
  int day() const { return day_; }

  // Such as 2025-03-30T14:00+02:00. Only where the horizon rolls.
  std::string Text(double moment) const;
  // The period that begins at `start`, in seconds since 1970. Without one, or on a fixed horizon,
  // it is 0. The errors here are FieldErrors.
  absl::StatusOr<int64_t> PeriodAt(std::optional<int64_t> start) const;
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
