// Checks the scenario of a network, and converts between our messages and the types of
// solver/network.

#ifndef EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_
#define EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_

#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/result.pb.h"
#include "problems/read_context.h"
#include "solver/network/solve.h"

namespace evenkeel::problems {

// The kind's own step of ReadTeamScenario. Links and flows at the top level are moved into the
// agents, in consecutive blocks.
absl::Status CompleteNetwork(const ReadContext& context, Input& input);

// The flows of one agent of a complete scenario. Their routes name links by index into `links`,
// which must be empty and is given the links' names.
std::vector<math::network::Flow> MakeFlows(const v1::Agent& agent, std::vector<std::string>& links);

// Both take a complete scenario. MakeNetwork needs all its agents.
math::network::Network MakeNetwork(const v1::Scenario& scenario);
math::BlockOptions MakeNetworkOptions(const v1::Scenario& scenario);

// `links` and `capacities` have an entry for each link, and `flows` a name for each flow.
v1::Result NetworkResult(const math::network::Answer& answer, std::span<const std::string> links,
                         std::span<const double> capacities, std::span<const std::string> flows);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_NETWORK_INPUT_H_
