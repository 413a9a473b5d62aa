// A probability distribution over the groups of agents that can trade (see groups.h), and draws
// from it. solver/design chooses the distribution.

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

// Returns a probability for each group, proportional to the sum of its nodes' weights. With the
// weights L^alpha this is equation (16) of Necoara, Nesterov and Glineur. Empty `weights` stand for
// equal ones.
std::vector<double> WeighGroups(const Groups& groups, std::span<const double> weights);

// A draw allocates no memory. It takes O(tau) time if there is a list of the groups, or if the
// graph is complete.
class GroupSampler {
 public:
  // Draws groups[i] with probability[i].
  GroupSampler(Groups groups, std::span<const double> probability);

  // Returns a sampler with the probabilities of WeighGroups if the graph is complete or ListGroups
  // can list its groups. Otherwise the sampler only approximates those: it draws a node in
  // proportion to its weight, and PathSampler grows a path from there. Returns InvalidArgument if
  // there is no path of `tau` nodes. `graph` must outlive the sampler.
  static absl::StatusOr<GroupSampler> ByWeight(const Graph& graph, int tau,
                                               std::span<const double> weights);

  // Returns a group's nodes in path order, valid until the next draw.
  std::span<const int> Draw(Random& random) {
    const int drawn = table_.Draw(random);
    return paths_ ? paths_->DrawFrom(drawn, random) : groups_[drawn];
  }

  // Fills `members` with one group after another, exactly as repeated calls of Draw would, but
  // faster. Its size must be a multiple of tau.
  void DrawMany(Random& random, std::span<int> members);

  size_t tau() const { return groups_.tau; }
  // It is empty where paths are drawn without a list.
  const Groups& groups() const { return groups_; }

 private:
  GroupSampler(Groups groups, AliasTable table, std::optional<PathSampler> paths)
      : groups_(std::move(groups)), table_(std::move(table)), paths_(std::move(paths)) {}

  Groups groups_;
  // Draws a group or, if `paths_` is set, the first node of a path.
  AliasTable table_;
  std::optional<PathSampler> paths_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_GROUP_SAMPLER_H_
