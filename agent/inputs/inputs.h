// An agent's inputs: the device in its file, and what updates and the passing of time have made of
// it. docs/guide/rolling.md has the rules.
//
// Inputs owns the one record in which all such changes are stored, and decides when that changes.
// The work is done by parts that store nothing:
//   restore.h         reconciles the stored record with the file when the agent starts;
//   device_builder.h  builds the device for a horizon from the file and a record;
//   apply_update.h    turns a record and an update into a new record, which check_update.h vets.
// None of them knows one kind of device from another. That is left to devices::Kind.

#ifndef EVENKEEL_AGENT_INPUTS_INPUTS_H_
#define EVENKEEL_AGENT_INPUTS_INPUTS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "agent/inputs/apply_update.h"
#include "agent/inputs/device_builder.h"
#include "evenkeel/v1/protocol.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "evenkeel/v1/update.pb.h"
#include "runtime/machine/store.h"
#include "runtime/machine/time.h"
#include "solver/allocation/device.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

// Invariants: the revision never falls; within one calendar, nor does the first period; and every
// change of the record is handed out by the next TakeWrites.
class Inputs {
 public:
  // `agent` is the file and `start` is as in AgentOptions. Where the file differs from the one in
  // `records`, the updates of those fields are dropped.
  Inputs(const v1::Agent& agent, std::optional<int64_t> start, const runtime::Records& records);

  // Adopts a cluster's terms. Call it before Current, MoveTo and Take, and whenever the terms
  // change. In a calendar that is new to the agent, its state is taken to be that of
  // `first_period`.
  void SetTerms(const v1::Terms& terms, int64_t first_period, runtime::WallTime wall);

  const scenario::Timetable& timetable() const { return builder_.timetable(); }
  // The period with which the horizon begins.
  int64_t first_period() const { return record_.period(); }
  // Rises with each update, with each edit of the file, and when the measurement goes stale.
  uint64_t revision() const { return record_.revision(); }

  // The device for the present horizon. InvalidArgument if the file does not fit the terms.
  absl::StatusOr<CurrentDevice> Current() const;

  // The least interval that holds 0 and every value that the fallback ever takes.
  math::Interval FallbackRange() const;

  // Moves the horizon on to `first_period`, and carries the device's state forward. The device
  // followed `x` in the first periods that have passed. In any further ones it followed its
  // fallback if `then_fallback`, and was off otherwise. Does nothing unless that period is later.
  void MoveTo(int64_t first_period, std::span<const double> x, bool then_fallback);

  // When the last measurement goes stale. None if it already has, or never does.
  std::optional<runtime::WallTime> StaleAt() const;
  // Pins the device to its fallback until the next measurement.
  void GoStale();

  // Applies an update whole, or after an error not at all. A request whose id is in the log gets
  // the same answer as before and changes nothing.
  absl::StatusOr<v1::UpdateResponse> Take(const v1::UpdateRequest& request,
                                          const UpdateContext& context);

  // Appends the record to `writes` if it has changed since the last call.
  void TakeWrites(std::vector<runtime::Record>& writes);

 private:
  // Moves the record's period on, without touching the device's state.
  void AdvancePeriod(int64_t periods);

  DeviceBuilder builder_;
  v1::InputsRecord record_;
  // Whether `record_` has changed since the last TakeWrites.
  bool unsaved_ = false;
  bool has_terms_ = false;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_INPUTS_H_
