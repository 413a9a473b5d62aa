// Lists the groups of a topology. A group is a set of tau nodes through which some simple path
// runs, so that its agents can trade by passing messages along that path.

#ifndef EVENKEEL_SOLVER_SAMPLING_GROUPS_H_
#define EVENKEEL_SOLVER_SAMPLING_GROUPS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "solver/graph/graph.h"

namespace evenkeel::math {

// The limits on the length of a list, in groups and in nodes summed over the groups.
inline constexpr size_t kMostGroupsListed = 250'000;
inline constexpr size_t kMostMembersListed = 4'000'000;

// A list of groups of tau nodes each.
struct Groups {
  size_t tau = 2;
  // The nodes of one group after another, each group in the order of one of its paths.
  std::vector<int> members;

  size_t size() const { return members.size() / tau; }
  std::span<const int> operator[](size_t group) const { return {&members[group * tau], tau}; }
};

// Builds a list in which each group appears once, in whatever order its nodes are given.
class GroupList {
 public:
  explicit GroupList(size_t tau) : groups_{.tau = tau} {}

  // Adds the group unless it is already there. Returns false if that makes the list exceed the
  // limits above.
  bool Add(std::span<const int> path);
  Groups groups() && { return std::move(groups_); }

 private:
  Groups groups_;
  // Each group is hashed as the sum of a random key for each node, which ignores their order.
  absl::flat_hash_set<uint64_t> keys_;
};

// Lists each group once, however many paths run through it. Returns nullopt if the list would
// exceed the limits above, or if the search takes too long. With tau = 2, the edges of a graph that
// is not complete are always listed. Requires 1 <= tau <= graph.size().
std::optional<Groups> ListGroups(const Graph& graph, int tau);

// Returns a node outside the largest set that the groups connect, if there is one. Trades over
// these groups can then never reach the optimum.
std::optional<int> NodeLeftOut(const Groups& groups, int nodes);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_GROUPS_H_
