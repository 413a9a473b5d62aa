// Keeps the cluster's clock, moves the books' horizon with it, and enters the total of each period,
// with operators' updates laid over it. The horizon is the run of periods that is planned. It rolls
// if it moves on as time passes, and is otherwise fixed.
//
// A period that enters the horizon starts with the grants of the period before it. Under a cap that
// is unsafe where the total falls, since an agent that cannot be reached would use its old grant.
// So agents are told of the next fall in advance, and may not use the periods from there on until
// the difference has been taken back.

#ifndef EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_
#define EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/cluster_clock.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

class Schedule {
 public:
  // The first four arguments must outlive it. `wall` is what the wall clock shows at `now`.
  Schedule(const ClusterConfig& config, Books& books, MemberSessions& sessions,
           std::vector<runtime::LogLine>& log, runtime::WallTime wall, runtime::Time now);

  // Catches up with the clock and the horizon in an accepted report, if those are ahead.
  void Hear(const v1::Report& report, runtime::Time now);
  // Moves the horizon to the current period. Returns when the next one begins.
  runtime::Time Advance(runtime::Time now);
  // Lays an operator's update over the total. A request with the id of an earlier one gets the same
  // answer again. After an error nothing has changed.
  absl::StatusOr<v1::UpdateResponse> SetTotal(const v1::UpdateRequest& request, runtime::Time now);

  // The total in each period of the horizon, in the scenario's units.
  const std::vector<double>& total() const { return total_; }
  // Whether the horizon may be behind the clock.
  bool Lags(runtime::Time now) const;
  // Whether agents may not yet use some period of the horizon, since the total falls there.
  bool Withholds() const;
  // False from a restart of a rolling cluster until the clock is set. Members are told nothing
  // meanwhile, since the books may be of a horizon that has passed.
  bool KnowsTime() const { return !timetable_.rolls() || clock_.known(); }
  // Adds the reading of the cluster's clock, if the horizon rolls.
  void FillDirective(runtime::Time now, v1::Directive& directive) const;
  // Adds the period, the time and the state of the total's data.
  void Describe(runtime::Time now, v1::ClusterStatus& status) const;

 private:
  // Makes the horizon roll, once all members have shown that their version can.
  void OpenCalendar(runtime::Time now);
  // Sets the clock from the store and the wall clock, if no member has set it in time.
  void FindTime(runtime::Time now);
  // Moves the horizon to the clock's period, and at least to the period `least`.
  void Roll(int64_t least, runtime::Time now);
  // Enters the total over the current horizon in the books.
  void EnterTotal();
  // Keeps Assignment.total_falls_at at the first period whose fall has not been taken back yet.
  void GuardFalls();
  // The first period after the horizon whose total is below that of the one before, or zero.
  int64_t NextFall() const;

  const ClusterConfig& config_;
  Books& books_;
  MemberSessions& sessions_;
  std::vector<runtime::LogLine>& log_;
  scenario::Timetable timetable_;
  runtime::ClusterClock clock_;
  runtime::Time started_;
  std::vector<double> total_;
  // Whether Advance has seen the ledger founded.
  bool founded_ = false;
  // These two keep a warning from being logged again and again.
  bool logged_old_version_ = false;
  bool logged_data_end_ = false;
  // Whether the total may have changed beyond the horizon.
  bool falls_unknown_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_SCHEDULE_H_
