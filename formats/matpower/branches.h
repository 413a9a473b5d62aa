// The topology "branches": agents talk only along a case's own lines.

#ifndef EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_
#define EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "formats/agent_sink.h"
#include "solver/graph/graph.h"

namespace evenkeel::formats {

// What of a case is in service.
struct PowerNetwork {
  struct Bus {
    std::string number;
    // Where the file lists it.
    int line = 0;
    // As indices into `units`.
    std::vector<int> units;
  };
  std::vector<Bus> buses;
  std::vector<math::Graph::Edge> lines;
  // The agents that the sink has so far.
  std::vector<std::string> units;
};

// Adds a relay for each bus that has no unit, and sets the topology. The units of a bus are
// neighbours, and each has all the bus's lines. InvalidArgument if units lie on different islands.
absl::Status WireAlongBranches(PowerNetwork network, AgentSink& sink);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_MATPOWER_BRANCHES_H_
