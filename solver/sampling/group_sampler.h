// A distribution over the groups that trade, and draws from it.

#ifndef EVENKEEL_SOLVER_SAMPLING_GROUP_SAMPLER_H_
#define EVENKEEL_SOLVER_SAMPLING_GROUP_SAMPLER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/graph/graph.h"
#include "solver/graph/path_sampler.h"
#include "solver/random.h"
#include "solver/sampling/alias_table.h"
#include "solver/sampling/groups.h"

namespace evenkeel::math {

// For each group, its nodes' share of all groups' summed weights: equation (16) of Necoara,
// Nesterov and Glineur. Empty weights are all equal.
std::vector<double> WeighGroups(const Groups& groups, std::span<const double> weights);

// A draw allocates nothing. It takes O(tau) from a list and on a complete graph.
class GroupSampler {
 public:
  // Draws groups[i] with probability[i].
  GroupSampler(Groups groups, std::span<const double> probability);

  // Draws as WeighGroups says, on a complete graph and wherever ListGroups gives a list. Elsewhere
  // it draws a node in proportion to its weight, and PathSampler grows a path from there.
  // InvalidArgument if there is no path of `tau` nodes. `graph` must outlive the sampler.
  static absl::StatusOr<GroupSampler> ByWeight(const Graph& graph, int tau,
                                               std::span<const double> weights);

  // The nodes in path order, valid until the next draw.
  std::span<const int> Draw(Random& random) {
    const int drawn = table_.Draw(random);
    return paths_ ? paths_->DrawFrom(drawn, random) : groups_[drawn];
  }

  // As many calls of Draw as fill `members`, group after group.
  void DrawMany(Random& random, std::span<int> members);

  size_t tau() const { return groups_.tau; }
  // Empty where paths are drawn without a list.
  const Groups& groups() const { return groups_; }

 private:
  GroupSampler(Groups groups, AliasTable table, std::optional<PathSampler> paths)
      : groups_(std::move(groups)), table_(std::move(table)), paths_(std::move(paths)) {}

  Groups groups_;
  // Over the groups, or with `paths_`, over the nodes.
  AliasTable table_;
  std::optional<PathSampler> paths_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_GROUP_SAMPLER_H_
