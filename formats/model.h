// From the scenario's messages to the types of core.

#ifndef EVENKEEL_FORMATS_MODEL_H_
#define EVENKEEL_FORMATS_MODEL_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/allocation/device.h"
#include "core/graph/graph.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel {

Market MakeMarket(const v1::Scenario& scenario);

// One value a period; `absent` for each where the series is empty. The length must be valid.
std::vector<double> Expand(const v1::Series& series, int periods, double absent);

// Checks the agent's device and fallback. InvalidArgument names the agent, the field and the rule.
absl::StatusOr<Device> MakeDevice(const v1::Agent& agent, const Market& market);

// Node i is names[i]. InvalidArgument for an unknown shape or name, or a graph in several parts.
absl::StatusOr<Graph> MakeGraph(const v1::Topology& topology, std::span<const std::string> names);

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_MODEL_H_
