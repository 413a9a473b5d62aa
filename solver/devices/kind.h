// The interface behind which each kind of device lives. A kind is one case of the `device` oneof of
// v1::Agent, such as `battery`. It is implemented by one file in kinds/ and listed in
// kind_table.cc. docs/internals/adding-a-device.md works through an example.
//
// Terms:
//   x            The device's power in one period. It is positive where the device supplies.
//   file         The v1::Agent message that the agent was started with.
//   state        A field that x changes as time passes, such as a battery's `initial` charge.
//   measurement  An update that sets the state.
//   changes      A v1::Agent with the numbers that updates and the passing of time have replaced in
//                the file. It is stored as InputsRecord.changes, and never holds a series.
//   field        In an argument, a dotted path below the device: "max" or "cost.linear".

#ifndef EVENKEEL_SOLVER_DEVICES_KIND_H_
#define EVENKEEL_SOLVER_DEVICES_KIND_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "solver/allocation/device.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::devices {

// An update that a running agent is applying to its device.
struct Update {
  // The fields that the update gives, without its series.
  const v1::Agent& change;
  // The periods that it is for.
  const scenario::UpdateSpan& span;
  // The cluster's whole horizon, and whether that rolls.
  const math::Market& market;
  bool rolls = false;
  // The x that the device is following at this moment.
  double setpoint = 0;
};

// Everything that the product knows about one kind of device.
//
// Only Model is required. The other defaults describe a device without a state, which is all that a
// load or a solar roof needs. A device with a state also overrides HasState, CarryForward and
// IsMeasurement.
//
// Rules for every method:
//   - A kind holds no data and is shared by all threads. Results depend on the arguments alone, so
//     that a restarted agent and the simulator reach the same device from the same store.
//   - Each v1::Agent argument holds a device of this kind, except that `changes` may hold none yet.
//   - Its values come from users and may be anything. Refuse them with a FieldError whose path
//     starts below the device, never with a check. The caller adds the agent's and the kind's name.
//
// A kind needs no code for the following, which work by reflection on its message: reading and
// printing it, laying updates over its fields of type v1::Series, moving those with the horizon,
// and updating a field `Cost cost` term by term. For `evenkeel set` to work, fields of the same
// name must have the same type in all kinds (see any_device.h).
class Kind {
 public:
  // ---- Validate and model ----

  // Checks the device's fields, and returns its limits and costs for the solver: one curve for each
  // of `market.periods`, and a coupling if the periods depend on each other. It is called for every
  // horizon and every update, so it must accept each state that CarryForward can produce.
  virtual absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                             const math::Market& market) const = 0;

  // Checks the rules that hold for a file, but that the passing of time may break, such as a
  // deadline having to lie ahead. `may_reach_past` says whether the file may refer to periods after
  // the first `periods`. Default: there are none.
  virtual absl::Status Validate(const v1::Agent& file, int periods, bool may_reach_past) const;

  // The value that Model assumes for a series that is left out. It fills the other periods when an
  // update gives that series for some only. Default: 0.
  virtual double SeriesDefault(std::string_view field) const;

  // What one unit of x counts towards the total: the weight of Model's curves. Default: 1.
  virtual double Weight(const v1::Agent& agent) const;

  // Whether limits, a weight and a cost say all about the device, so that `evenkeel check` can show
  // it in a table of those. Default: false, and `check` lists its fields.
  virtual bool IsPlainCurve(const v1::Agent& agent) const;

  // Whether the agent only passes messages on, so that a printed plan omits it. Default: false.
  virtual bool IsRelay() const;

  // ---- Carry forward, as the horizon rolls ----

  // Whether the device depends on measurements. If so, only an update that RenewsState keeps it
  // from going stale under `stale_after`; otherwise any update does. Default: false.
  virtual bool HasState(const v1::Agent& agent) const;

  // Writes into `changes` the state after the device has followed `x` for `fraction` (0 to 1) of a
  // period. `agent` and `market` describe that one period. Default: writes nothing.
  virtual void CarryForward(const v1::Agent& agent, const math::Market& market, double x,
                            double fraction, v1::Agent& changes) const;

  // Returns `file` with `changes` laid over it, for a horizon of `periods` that begins `elapsed`
  // periods after the file's period 0. Neither has series; the caller adds them afterwards. An
  // override adjusts what must not simply follow the state or the horizon. Default: each field of
  // `changes` replaces the file's, a cost as a whole.
  virtual v1::Agent Merge(const v1::Agent& file, const v1::Agent& changes, int64_t elapsed,
                          int periods) const;

  // Whether `changes` may hold period numbers, which count from the current period. Such changes
  // are all dropped when the agent's `start` or the cluster's calendar changes. Default: false.
  virtual bool CountsPeriods() const;

  // Lowers those period numbers after the horizon has moved by `periods`. Default: does nothing.
  virtual void ShiftPeriods(int64_t periods, v1::Agent& changes) const;

  // When an agent restarts with another value of `field` in its file, the change of that field is
  // dropped. Returns whether all its other changes must go too. Default: false.
  virtual bool EditVoidsChanges(std::string_view field) const;

  // ---- Take an update ----
  //
  // The caller merges the update's numbers into `record.changes`, lays its series over the
  // forecasts, calls TakeUpdate, checks the result with Model, and calls DateMeasurement if the
  // update is one. All this happens on a copy of the record, so an error leaves nothing behind. A
  // kind may write only `record.changes` and `record.passed`.

  // Whether `change` sets the state. Default: false.
  virtual bool IsMeasurement(const v1::Agent& change) const;

  // Whether the state is known afresh after `change`. Default: IsMeasurement.
  virtual bool RenewsState(const v1::Agent& change) const;

  // Whether an update may give this number for a later period, or with `until`. TakeUpdate must
  // then act on the update's span. Default: false, since a number has one value for all time.
  virtual bool IsSchedulable(std::string_view field) const;

  // Whether a series that the device lacks so far may be given for some periods only. Refuse if no
  // SeriesDefault means the same as leaving it out. The error is the bare rule. Default: it may.
  virtual absl::Status CheckPartialSeries(std::string_view field) const;

  // Does what the update means beyond replacing fields. `before` is the device over the current
  // period without the update. Default: nothing.
  virtual absl::Status TakeUpdate(const Update& update, const v1::Agent& before,
                                  v1::InputsRecord& record) const;

  // Relates a measurement to the current period, in which or just before which it was taken.
  // `measured` is the device over the current period with the measurement. Default, for a state
  // that drifts while x holds: one from the period before is carried to that period's end, and one
  // from this period sets `record.passed`, so that only the rest of the period is carried later.
  virtual void DateMeasurement(const Update& update, const v1::Agent& measured,
                               v1::InputsRecord& record) const;

  // ---- Repair ----
  //
  // Time can leave a running device without a model, and nobody is there to refuse. These two are
  // called only on such a device. Each finds out from the fields whether the cause is one that it
  // knows. If so it makes the least change to `agent`, and returns a clause for the agent's log
  // that says what it did. Otherwise it leaves `agent` alone and returns nothing, as the defaults
  // do. A repair holds for one horizon and is never stored. See repair.h for what follows.

  // For a state from which the device cannot keep its limits. A state is a fact, so an update that
  // needs this repair is accepted.
  virtual std::optional<std::string> RepairState(const math::Market& market,
                                                 v1::Agent& agent) const;

  // For data that contradict each other in a period that has entered the horizon. An update that
  // would cause this is refused.
  virtual std::optional<std::string> RepairData(const math::Market& market, v1::Agent& agent) const;

 protected:
  // Kinds are statics that are never deleted. A trivial destructor keeps them usable during exit.
  ~Kind() = default;
};

// The kind of the agent's device. For an agent without one, it is a kind whose Model says so.
const Kind& KindOf(const v1::Agent& agent);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_KIND_H_
