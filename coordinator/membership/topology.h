// Who is to talk to whom, among the members that there are.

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

// A connected graph whose node i is names[i]. A shape is laid over the names as they are. Of a list
// of edges, the neighbours of absent agents are joined up, and an agent that the list does not name
// is linked to the two beside it.
math::Graph LayOut(const v1::Topology& topology, const std::vector<std::string>& names);

// The seconds between heartbeats that keep the idle traffic of such a cluster modest.
double HeartbeatFor(const math::Graph& graph);

// Opens and closes edges until the active members are linked as in `graph`, whose node i is
// members[i].
void Rewire(Books& books, const math::Graph& graph, const std::vector<const Member*>& members);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_TOPOLOGY_H_
