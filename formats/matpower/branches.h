// Builds the topology "branches", in which agents talk only along a MATPOWER case's own lines. A
// *unit* is a generator in service.

#ifndef EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_
#define EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "formats/agent_sink.h"
#include "solver/graph/graph.h"

namespace evenkeel::formats {

// The buses, lines and units of a case that are in service.
struct PowerNetwork {
  struct Bus {
    std::string number;
    // Where the file lists it.
    int line = 0;
    // The units on this bus, as indices into PowerNetwork::units.
    std::vector<int> units;
  };
  std::vector<Bus> buses;
  std::vector<math::Graph::Edge> lines;
  // The units' names, which are the agents that the sink has so far.
  std::vector<std::string> units;
};

// Adds a relay for each bus that has no unit, and sets the topology. The units of a bus are
// neighbours, and each has all the bus's lines. InvalidArgument if units lie on different islands.
absl::Status WireAlongBranches(PowerNetwork network, AgentSink& sink);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_
