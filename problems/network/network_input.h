// The scenario of a network, and its result.

#ifndef EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_
#define EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_

#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/result.pb.h"
#include "problems/read_context.h"
#include "solver/network/solve.h"

namespace evenkeel::problems {

// The kind's own step of ReadTeamScenario. It deals top-level links and flows out to the agents, in
// their order.
absl::Status CompleteNetwork(const ReadContext& context, Input& input);

// The flows of an agent of a complete scenario. `links`, which must be empty, gets the names of the
// links that they use, by their numbers.
std::vector<math::network::Flow> MakeFlows(const v1::Agent& agent, std::vector<std::string>& links);

// Both are for a complete scenario; the first needs all its agents.
math::network::Network MakeNetwork(const v1::Scenario& scenario);
math::BlockOptions MakeNetworkOptions(const v1::Scenario& scenario);

// The spans have an entry for each link and for each flow.
v1::Result NetworkResult(const math::network::Answer& answer, std::span<const std::string> links,
                         std::span<const double> capacities, std::span<const std::string> flows);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_
