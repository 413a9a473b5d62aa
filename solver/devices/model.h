// From the scenario's messages to the types of core.

#ifndef EVENKEEL_SOLVER_DEVICES_MODEL_H_
#define EVENKEEL_SOLVER_DEVICES_MODEL_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"
#include "solver/graph/graph.h"

namespace evenkeel::devices {

// Products of three such numbers are still finite.
inline constexpr double kLargestNumber = 1e100;
inline constexpr size_t kMostNameBytes = 256;

math::Market MakeMarket(const v1::Scenario& scenario);

// InvalidArgument unless the name is printable UTF-8, not blank, and at most kMostNameBytes long.
absl::Status CheckName(std::string_view name);

// The field that holds the agent's device, such as "battery". It must have one.
std::string DeviceKind(const v1::Agent& agent);

// A FieldError with its period added, where there are several.
absl::Status InPeriod(const absl::Status& error, int period, int periods);

// InvalidArgument, naming `field`, unless the series has one number, one a period, or none.
absl::Status CheckLength(const v1::Series& series, int periods, std::string_view field);

// InvalidArgument, naming `field`, for a wrong length or a value past kLargestNumber.
absl::Status CheckSeries(const v1::Series& series, int periods, std::string_view field);

// The value in one period, or `absent` where the series is empty. The length must be valid.
inline double At(const v1::Series& series, int period, double absent) {
  if (series.values().empty()) return absent;
  return series.values(series.values_size() == 1 ? 0 : period);
}

// One value a period; `absent` for each where the series is empty. The length must be valid.
std::vector<double> Expand(const v1::Series& series, int periods, double absent);

// The limits and the cost of a generator with one period. The error is a FieldError.
absl::StatusOr<math::Curve> MakeCurve(const v1::Generator& generator);

// Checks the agent's device and fallback. InvalidArgument names the agent, the field and the rule.
absl::StatusOr<math::Device> MakeDevice(const v1::Agent& agent, const math::Market& market);

// Node i is names[i]. InvalidArgument for an unknown shape or name, or a graph in several parts.
absl::StatusOr<math::Graph> MakeGraph(const v1::Topology& topology,
                                      std::span<const std::string> names);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_MODEL_H_
