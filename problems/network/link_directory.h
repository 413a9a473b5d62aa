// The aggregator's map of a network: which agent owns each link, and which agents use it. It
// translates between the numbering of all links and each agent's numbering of its own (see
// network.proto).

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

// Links and flows are numbered across the whole network: first those of agent 0, then those of
// agent 1, and so on.
struct LinkDirectory {
  // Builds the directory from each agent's inventory. Returns InvalidArgument if two links or two
  // flows have the same name, or if a route uses a link that no agent owns.
  static absl::StatusOr<LinkDirectory> From(const TeamConfig& config,
                                            std::span<const v1::NetworkAnswer> inventories);

  // Given a value for every link, appends those of the links that the agent uses to `picked`. It
  // appends nothing if `values` is empty.
  void Pick(int agent, std::span<const double> values, Numbers* picked) const;
  // The reverse: adds the agent's value for each link that it uses to that link's entry of `sums`.
  void Add(int agent, const Numbers& picked, std::vector<double>& sums) const;

  // Returns each agent's plan, with all but its `confinement` filled in.
  std::vector<v1::NetworkPlan> Plans() const;

  std::vector<std::string> links;
  std::vector<double> capacities;
  std::vector<std::string> flows;
  // Agent i owns the links first_link[i] <= link < first_link[i + 1], and likewise the flows.
  std::vector<int> first_link = {0};
  std::vector<int> first_flow = {0};
  // For each agent, the links that its flows use.
  std::vector<std::vector<int>> used;
  int longest_route = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_LINK_DIRECTORY_H_
