// The coordinator's side of time: it keeps the cluster's clock, moves the books with it, and enters
// the total of each period, with its updates.

#ifndef EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_
#define EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"
#include "runtime/machine/cluster_clock.h"

namespace evenkeel::coordinator {

class Schedule {
 public:
  // The first four must outlive it. `wall` is what the wall clock shows at `now`.
  Schedule(const ClusterConfig& config, Books& books, Attendance& attendance,
           std::vector<runtime::LogLine>& log, runtime::WallTime wall, runtime::Time now);

  // Follows up a report that the attendance has taken.
  void Hear(const v1::Report& report, runtime::Time now);
  // Says when to call again.
  runtime::Time Advance(runtime::Time now);
  // After an error nothing has changed.
  absl::StatusOr<v1::UpdateResponse> SetTotal(const v1::UpdateRequest& request, runtime::Time now);

  // For each period of the horizon.
  const std::vector<double>& total() const { return total_; }
  // Whether the horizon is not, or may not be, that of the clock.
  bool Lags(runtime::Time now) const;
  // Whether agents may not yet use some period of the horizon, since the total falls there.
  bool Withholds() const;
  // Adds the time. False while that is not known, and members are to be told nothing.
  bool Direct(runtime::Time now, v1::Directive& directive) const;
  void Describe(runtime::Time now, v1::ClusterStatus& status) const;

 private:
  bool KnowsTime() const { return !timetable_.rolls() || clock_.known(); }
  void OpenCalendar(runtime::Time now);
  void FindTime(runtime::Time now);
  void Roll(int64_t least, runtime::Time now);
  void EnterTotal();
  // Keeps Assignment.total_falls_at at the first period whose fall is not traded through.
  void GuardFalls();
  int64_t NextFall() const;

  const ClusterConfig& config_;
  Books& books_;
  Attendance& attendance_;
  std::vector<runtime::LogLine>& log_;
  scenario::Timetable timetable_;
  runtime::ClusterClock clock_;
  runtime::Time started_;
  std::vector<double> total_;
  bool founded_ = false;
  // What has been logged.
  bool held_up_ = false;
  bool data_ended_ = false;
  // Whether the total may have changed beyond the horizon.
  bool falls_unknown_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_
