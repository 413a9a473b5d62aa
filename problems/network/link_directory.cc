#include "problems/network/link_directory.h"

#include <algorithm>
#include <map>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::problems {
namespace {

using NameNumbers = absl::flat_hash_map<std::string, int>;

// Appends `names` to `all`, and records the position of each in `numbers`. Fails on a repeated
// name.
absl::Status NumberNames(const google::protobuf::RepeatedPtrField<std::string>& names,
                         const char* noun, NameNumbers& numbers, std::vector<std::string>& all) {
  for (const std::string& name : names) {
    if (!numbers.try_emplace(name, static_cast<int>(all.size())).second) {
      return absl::InvalidArgumentError(
          absl::StrCat(noun, " ", Quoted(name), ": name: is already used by another agent"));
    }
    all.push_back(name);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<LinkDirectory> LinkDirectory::From(const TeamConfig& config,
                                                  std::span<const v1::NetworkAnswer> inventories) {
  LinkDirectory directory;
  NameNumbers links;
  NameNumbers flows;
  for (int agent = 0; agent < config.size(); ++agent) {
    const v1::NetworkAnswer& own = inventories[agent];
    absl::Status status = NumberNames(own.owned(), "link", links, directory.links);
    status.Update(NumberNames(own.flows(), "flow", flows, directory.flows));
    if (!AreFinite(own.capacities(), own.owned_size())) {
      status.Update(absl::InvalidArgumentError("its links lack their capacities"));
    }
    if (!status.ok()) return Within(AgentLabel(config.name(agent)), status);
    directory.capacities.insert(directory.capacities.end(), own.capacities().begin(),
                                own.capacities().end());
    directory.first_link.push_back(static_cast<int>(directory.links.size()));
    directory.first_flow.push_back(static_cast<int>(directory.flows.size()));
    directory.longest_route = std::max(directory.longest_route, own.longest_route());
  }
  for (int agent = 0; agent < config.size(); ++agent) {
    std::vector<int>& used = directory.used.emplace_back();
    for (const std::string& name : inventories[agent].used()) {
      const auto found = links.find(name);
      if (found == links.end()) {
        return absl::InvalidArgumentError(absl::StrCat(
            AgentLabel(config.name(agent)), ": route: no agent owns the link ", Quoted(name)));
      }
      used.push_back(found->second);
    }
  }
  return directory;
}

void LinkDirectory::Pick(int agent, std::span<const double> values, Numbers* picked) const {
  if (values.empty()) return;
  for (const int link : used[agent]) picked->Add(values[link]);
}

void LinkDirectory::Add(int agent, const Numbers& picked, std::vector<double>& sums) const {
  sums.resize(links.size());
  for (int k = 0; k < picked.size(); ++k) sums[used[agent][k]] += picked[k];
}

std::vector<v1::NetworkPlan> LinkDirectory::Plans() const {
  const int agents = static_cast<int>(used.size());
  std::vector<std::map<int, v1::NetworkPlan::Peer>> peers(agents);
  for (int user = 0; user < agents; ++user) {
    for (int k = 0; k < used[user].size(); ++k) {
      const int link = used[user][k];
      const auto owner =
          static_cast<int>(std::ranges::upper_bound(first_link, link) - first_link.begin() - 1);
      peers[user][owner].add_used(k);
      peers[owner][user].add_owned(link - first_link[owner]);
    }
  }
  std::vector<v1::NetworkPlan> plans(agents);
  for (int agent = 0; agent < agents; ++agent) {
    for (auto& [number, peer] : peers[agent]) {
      peer.set_agent(number);
      plans[agent].add_peers()->Swap(&peer);
    }
    plans[agent].set_links(static_cast<int>(links.size()));
    plans[agent].set_first_link(first_link[agent]);
    plans[agent].set_longest_route(longest_route);
  }
  return plans;
}

}  // namespace evenkeel::problems
