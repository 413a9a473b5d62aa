// The built-in topologies, which a scenario names by their shape. A new shape is one function and
// one row of the table in shapes.cc.

#ifndef EVENKEEL_SOLVER_GRAPH_SHAPES_H_
#define EVENKEEL_SOLVER_GRAPH_SHAPES_H_

#include <optional>
#include <string_view>
#include <vector>

#include "solver/graph/graph.h"

namespace evenkeel::math {

// Returns the names of all shapes, with the default first.
std::vector<std::string_view> ShapeNames();

// Returns a connected graph that depends only on the name and the size, or nullopt if the name is
// unknown. Adding one node changes only a few edges of an expander, so an agent that joins disturbs
// few others.
std::optional<Graph> MakeShape(std::string_view name, int size);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_SHAPES_H_
