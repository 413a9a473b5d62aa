// The judge's map of a network: who owns each link, and who uses it.

#ifndef EVENKEEL_PROBLEMS_NETWORK_LINK_DIRECTORY_H_
#define EVENKEEL_PROBLEMS_NETWORK_LINK_DIRECTORY_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/network.pb.h"
#include "problems/team/numbers.h"
#include "problems/team/team_config.h"

namespace evenkeel::problems {

// Links and flows are numbered agent by agent.
struct LinkDirectory {
  // InvalidArgument for a name that two agents have, or a link that none owns.
  static absl::StatusOr<LinkDirectory> From(const TeamConfig& config,
                                            std::span<const v1::NetworkAnswer> inventories);

  // From a value for each link to one for each that the agent uses, and back by adding up.
  void Pick(int agent, std::span<const double> values, Numbers* picked) const;
  void Add(int agent, const Numbers& picked, std::vector<double>& sums) const;

  // One for each agent, without its confinement.
  std::vector<v1::NetworkPlan> Plans() const;

  std::vector<std::string> links;
  std::vector<double> capacities;
  std::vector<std::string> flows;
  // For each agent and one more: the links and the flows of the agents before it.
  std::vector<int> first_link = {0};
  std::vector<int> first_flow = {0};
  std::vector<std::vector<int>> used;
  int longest_route = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_LINK_DIRECTORY_H_
