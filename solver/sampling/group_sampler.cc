#include "solver/sampling/group_sampler.h"

#include <algorithm>
#include <type_traits>

#include "solver/base/status_macros.h"

namespace evenkeel::math {

std::vector<double> WeighGroups(const Groups& groups, std::span<const double> weights) {
  std::vector<double> shares(groups.size());
  double sum = 0;
  for (size_t group = 0; group < groups.size(); ++group) {
    for (const int node : groups[group]) shares[group] += weights.empty() ? 1 : weights[node];
    sum += shares[group];
  }
  for (double& share : shares) share /= sum;
  return shares;
}

GroupSampler::GroupSampler(Groups groups, std::span<const double> probability)
    : groups_(std::move(groups)), table_(probability) {}

absl::StatusOr<GroupSampler> GroupSampler::ByWeight(const Graph& graph, int tau,
                                                    std::span<const double> weights) {
  EK_ASSIGN_OR_RETURN(PathSampler paths, PathSampler::Make(graph, tau));
  if (auto groups = graph.complete() ? std::nullopt : ListGroups(graph, tau)) {
    AliasTable table =
        weights.empty() ? AliasTable(groups->size()) : AliasTable(WeighGroups(*groups, weights));
    return GroupSampler(*std::move(groups), std::move(table), std::nullopt);
  }
  // On a complete graph a group can be drawn with any of its nodes as the first, so its probability
  // is proportional to the sum of their weights without any list.
  return GroupSampler(Groups{.tau = static_cast<size_t>(tau)},
                      weights.empty() ? AliasTable(graph.size()) : AliasTable(weights),
                      std::move(paths));
}

void GroupSampler::DrawMany(Random& random, std::span<int> members) {
  const size_t tau = groups_.tau;
  if (paths_ && paths_->DrawsFew()) {
    // A local copy of the generator stays in a register, and a size that is known at compile time
    // lets the compiler unroll the inner loops.
    const auto draw = [&](auto size, const auto& draw_first) {
      Random local = random;
      const size_t nodes = table_.size();
      for (int* path = members.data(); path != members.data() + members.size(); path += size) {
        PathSampler::DrawFew(nodes, draw_first(local, nodes), local, {path, size});
      }
      random = local;
    };
    const auto weighted = [this](Random& local, size_t /*nodes*/) { return table_.Draw(local); };
    const auto even = [](Random& local, size_t nodes) { return local.Below(nodes); };
    constexpr std::integral_constant<size_t, 2> kPair;
    if (tau != 2) return draw(tau, weighted);
    return table_.even() ? draw(kPair, even) : draw(kPair, weighted);
  }
  for (size_t first = 0; first < members.size(); first += tau) {
    std::ranges::copy(Draw(random), &members[first]);
  }
}

}  // namespace evenkeel::math
