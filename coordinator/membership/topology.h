// Turns the roster's topology into edges between the members that there are, who may be fewer or
// more than the roster names.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_TOPOLOGY_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_TOPOLOGY_H_

#include <string>
#include <vector>

#include "coordinator/ledger/books.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/graph/graph.h"

namespace evenkeel::coordinator {

// Each edge has counters and heartbeats, so a larger "complete" cluster uses the expander's edges.
inline constexpr int kLargestCompleteCluster = 256;

// Returns a connected graph whose node i is names[i]. A shape, such as a ring, is laid over the
// names in their order. A list of edges is mended: the neighbours of absent agents are joined up,
// and an agent that the list does not name is linked to the two beside it in `names`.
math::Graph LayOut(const v1::Topology& topology, const std::vector<std::string>& names);

// The seconds between heartbeats that keep the idle traffic of such a cluster modest.
double HeartbeatFor(const math::Graph& graph);

// Lays the topology out over the current members, and opens and closes edges until the active ones
// are linked in that way. Slows the heartbeat if the graph calls for it. Returns the graph, whose
// node i is the member at position i.
math::Graph ApplyTopology(const v1::Topology& topology, Books& books);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_TOPOLOGY_H_
