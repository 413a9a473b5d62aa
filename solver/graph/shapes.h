// The built-in topologies.

#ifndef EVENKEEL_SOLVER_GRAPH_SHAPES_H_
#define EVENKEEL_SOLVER_GRAPH_SHAPES_H_

#include <optional>
#include <string_view>
#include <vector>

#include "solver/graph/graph.h"

namespace evenkeel::math {

// The default comes first.
std::vector<std::string_view> ShapeNames();

// A connected graph that depends only on the name and the size, or none if the name is unknown.
// Adding a last node changes few of an expander's edges, so that a join disturbs few agents.
std::optional<Graph> MakeShape(std::string_view name, int size);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_SHAPES_H_
