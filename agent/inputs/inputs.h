// What an agent knows of its device: the entry in its file, and what updates and the passing of
// time have made of that. docs/guide/rolling.md has the rules.

#ifndef EVENKEEL_AGENT_INPUTS_INPUTS_H_
#define EVENKEEL_AGENT_INPUTS_INPUTS_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/store.h"
#include "runtime/machine/time.h"
#include "solver/allocation/device.h"
#include "solver/scenario/forecast.h"

namespace evenkeel::agent {

// The device for one horizon.
struct Edition {
  // As a scenario would have it, if its period 0 were the horizon's first.
  v1::Agent agent;
  // Why that is the fallback in place of the device. Empty if it is the device.
  std::string sidelined;
  // What had to be changed for the data to admit a plan.
  std::string mended;
  std::vector<v1::DataEnd> data_ends;
};

class Inputs {
 public:
  // `start` is as in AgentOptions. Where `agent` differs from the stored device, the updates of
  // those fields are dropped.
  Inputs(const v1::Agent& agent, std::optional<int64_t> start, const runtime::Records& records);

  // Call it before all below, and whenever the terms change. In a calendar that is new to it, the
  // device's state is taken to be that of `first_period`.
  void Seat(const v1::Terms& terms, int64_t first_period, runtime::WallTime wall);

  const scenario::Timetable& timetable() const { return timetable_; }
  int64_t first_period() const { return record_.period(); }
  uint64_t revision() const { return record_.revision(); }
  // InvalidArgument if the file does not fit the terms.
  absl::StatusOr<Edition> Current() const;
  // From the lowest value that the fallback ever takes to the highest, and 0.
  math::Interval FallbackRange() const;

  // Carries the state forward. The device kept to `x` in the first periods, and then to its
  // fallback, or was off.
  void MoveTo(int64_t first_period, std::span<const double> x, bool then_fallback);

  // When the last measurement goes stale. None if it has, or never does.
  std::optional<runtime::WallTime> StaleAt() const;
  void GoStale();

  struct Occasion {
    double moment = 0;
    runtime::WallTime wall{0};
    // The device's setpoint just now.
    double x = 0;
    // The last word on the device that would result.
    std::function<absl::Status(const v1::Agent&)> check;
  };
  // After an error nothing has changed.
  absl::StatusOr<v1::UpdateResponse> Take(const v1::UpdateRequest& request,
                                          const Occasion& occasion);

  // Appends what has changed since the last call.
  void TakeWrites(std::vector<runtime::Record>& writes);

 private:
  // An agent's entry, taken apart.
  struct Parts {
    explicit Parts(v1::Agent agent);
    // Without series.
    v1::Agent rest;
    std::map<std::string, v1::Series> series;
  };

  void DropOutdated(const Parts& before, bool moved);
  // Null if the file does not give that series, or an update has replaced it.
  const v1::Series* Data(const v1::InputsRecord& record, const std::string& path) const;
  void ForEachForecast(
      const v1::InputsRecord& record,
      const std::function<void(const std::string&, const scenario::Forecast&)>& visit) const;
  // The device over that many periods from the record's.
  v1::Agent Entry(const v1::InputsRecord& record, int periods) const;
  math::Market MarketOver(int periods) const;
  // Moves the record's state on by that share of its period, under the setpoint x.
  void Carry(double x, double share, v1::InputsRecord& record) const;
  void Step(int64_t periods);

  // These are in updates.cc. Each changes only `record`.
  absl::Status Apply(const v1::Agent& change, const scenario::UpdateSpan& span,
                     const Occasion& occasion, v1::InputsRecord& record) const;
  absl::Status ApplySeries(const Parts& change, const scenario::UpdateSpan& span,
                           v1::InputsRecord& record) const;
  absl::Status ApplySession(const v1::Deferrable& change, const scenario::UpdateSpan& span,
                            v1::InputsRecord& record) const;
  absl::Status Check(const v1::InputsRecord& record, bool all_data, const Occasion& occasion) const;
  void DateMeasurement(const scenario::UpdateSpan& span, const Occasion& occasion,
                       v1::InputsRecord& record) const;

  Parts file_;
  v1::InputsRecord record_;
  bool changed_ = false;
  math::Market market_;
  scenario::Timetable timetable_;
  // The period that the file counts as 0.
  absl::StatusOr<int64_t> origin_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_INPUTS_H_
