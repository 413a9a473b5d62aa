// Builds an agent's device for a horizon, from its file and from an InputsRecord, which holds what
// updates and the passing of time have changed. The builder keeps no record itself, so the same
// code serves the stored record and the copy on which an update is tried.

#ifndef EVENKEEL_AGENT_INPUTS_DEVICE_BUILDER_H_
#define EVENKEEL_AGENT_INPUTS_DEVICE_BUILDER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "agent/inputs/split_agent.h"
#include "evenkeel/v1/protocol.pb.h"
#include "evenkeel/v1/scenario.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "solver/allocation/device.h"
#include "solver/scenario/forecast.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

// The device that the agent plans with in one horizon.
struct CurrentDevice {
  // The device as a scenario would have it, if its period 0 were the horizon's first.
  v1::Agent agent;
  // Why `agent` is pinned to its fallback in place of the real device. Empty if it is not.
  std::string fallback_reason;
  // The repairs that the data needed to admit a plan. Empty if there were none.
  std::string repairs;
  // The series that run out of data within the horizon.
  std::vector<v1::DataEnd> data_ends;
};

class DeviceBuilder {
 public:
  explicit DeviceBuilder(const v1::Agent& file) : file_(file) {}

  // Places the file in a cluster's time. `start` is when the file's period 0 begins, in seconds
  // since 1970, or none if that is the cluster's period 0. Call this before building anything.
  void SetTerms(const v1::Terms& terms, std::optional<int64_t> start);

  // The file without its series.
  const v1::Agent& file() const { return file_.numbers; }
  const math::Market& market() const { return market_; }
  const scenario::Timetable& timetable() const { return timetable_; }
  // The cluster's market with another number of periods.
  math::Market MarketOver(int periods) const;

  // The file's series at `path`. Null if the file has none, or an update has replaced the cost that
  // it is a term of.
  const v1::Series* FileSeries(const v1::InputsRecord& record, const std::string& path) const;

  // Visits each series that the file or an update gives, in the order of their paths. A forecast is
  // valid only during its visit.
  void ForEachForecast(
      const v1::InputsRecord& record,
      const std::function<void(const std::string&, const scenario::Forecast&)>& visit) const;

  // The device over `periods` periods from `record.period()` on, neither checked nor repaired.
  v1::Agent Build(const v1::InputsRecord& record, int periods) const;

  // The device over the whole horizon. It is repaired if it needs to be, and pinned to its fallback
  // if that fails or its measurement is stale. InvalidArgument if the file does not fit the terms.
  absl::StatusOr<CurrentDevice> BuildUsable(const v1::InputsRecord& record) const;

 private:
  SplitAgent file_;
  math::Market market_;
  scenario::Timetable timetable_;
  // The cluster's period that the file counts as 0, or why its start does not fit the calendar.
  absl::StatusOr<int64_t> origin_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_DEVICE_BUILDER_H_
