// Builds the model of an agent's device for the current horizon, from its inputs. It is the agent's
// only way to inputs/, which holds the device's file, its updates and its measurements.

#ifndef EVENKEEL_AGENT_DEVICE_DEVICE_MODEL_H_
#define EVENKEEL_AGENT_DEVICE_DEVICE_MODEL_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "agent/device/quantised_device.h"
#include "agent/inputs/inputs.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/machine.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

class DeviceModel {
 public:
  // `file_entry` and `start` are as in AgentOptions. Stored updates are taken from `records`.
  DeviceModel(v1::Agent file_entry, std::optional<int64_t> start, const runtime::Records& records);

  // The agent as its file describes it, without any update.
  const v1::Agent& file_entry() const { return file_entry_; }
  // Rises with each change of the inputs, other than a move of the horizon.
  uint64_t revision() const { return inputs_.revision(); }
  // What the coordinator has to keep back for the fallback if it releases the agent. `built` says
  // whether the agent runs on the last Build. Otherwise only the file counts.
  v1::Series FallbackToReserve(bool built, const v1::Terms& terms) const;
  // Appends what has changed since the last call.
  void TakeWrites(std::vector<runtime::Record>& writes);

  // Call it before anything below, and whenever the terms change.
  void FollowTerms(const v1::Terms& terms, int64_t first_period, runtime::WallTime wall) {
    inputs_.SetTerms(terms, first_period, wall);
  }
  const scenario::Timetable& timetable() const { return inputs_.timetable(); }
  int64_t first_period() const { return inputs_.first_period(); }

  // Returns the device as the inputs describe it now, or InvalidArgument if it does not fit the
  // terms. Logs each problem with the data that the last Build did not have.
  absl::StatusOr<QuantisedDevice> Build(const v1::Terms& terms, std::vector<runtime::LogLine>& log);
  // Why the last Build put the fallback in place of the device. Empty if it did not.
  const std::string& fallback_reason() const { return built_from_.fallback_reason; }
  // The series whose data ended within the horizon of the last Build.
  const std::vector<v1::DataEnd>& data_ends() const { return built_from_.data_ends; }

  // The next three change the inputs, so a Build has to follow.
  //
  // Takes an update that arrives at `moment` and `wall`, while the device's setpoint is `x`. It is
  // refused, with nothing changed, if the device would then not fit the terms.
  absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request,
                                            const v1::Terms& terms, double moment,
                                            runtime::WallTime wall, double x);
  // Carries the device's state forward. It kept to `x` in the first periods, and after those it
  // kept to its fallback or was off.
  void MoveTo(int64_t first_period, std::span<const double> x, bool then_fallback) {
    inputs_.MoveTo(first_period, x, then_fallback);
  }
  // Call it at StaleAt. The fallback then stands in for the device until the next measurement.
  void GoStale() { inputs_.GoStale(); }
  // When the last measurement becomes too old. Empty if it already is, or never will be.
  std::optional<runtime::WallTime> StaleAt() const { return inputs_.StaleAt(); }

 private:
  void LogNewProblems(const CurrentDevice& next, std::vector<runtime::LogLine>& log) const;

  const v1::Agent file_entry_;
  bool file_entry_stored_ = false;
  Inputs inputs_;
  // What the inputs came to at the last Build.
  CurrentDevice built_from_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_DEVICE_DEVICE_MODEL_H_
