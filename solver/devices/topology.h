// Turns a scenario's topology into the graph of who talks to whom.

#ifndef EVENKEEL_SOLVER_DEVICES_TOPOLOGY_H_
#define EVENKEEL_SOLVER_DEVICES_TOPOLOGY_H_

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/graph/graph.h"

namespace evenkeel::devices {

// Node i is names[i]. InvalidArgument for an unknown shape or name, or a graph in several parts.
absl::StatusOr<math::Graph> MakeGraph(const v1::Topology& topology,
                                      std::span<const std::string> names);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_TOPOLOGY_H_
