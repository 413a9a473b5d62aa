// The groups that may trade: each set of tau nodes that some path runs through.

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

inline constexpr size_t kMostGroupsListed = 250'000;
inline constexpr size_t kMostMembersListed = 4'000'000;

struct Groups {
  size_t tau = 2;
  // Group after group, each in the order of one of its paths.
  std::vector<int> members;

  size_t size() const { return members.size() / tau; }
  std::span<const int> operator[](size_t group) const { return {&members[group * tau], tau}; }
};

// Collects groups, each once in whatever order its nodes come.
class GroupList {
 public:
  explicit GroupList(size_t tau) : groups_{.tau = tau} {}

  // False once the list is longer than the limits above.
  bool Add(std::span<const int> path);
  Groups groups() && { return std::move(groups_); }

 private:
  Groups groups_;
  // A set is known by the sum of its nodes' random keys.
  absl::flat_hash_set<uint64_t> keys_;
};

// Each group once, however many paths run through it. None if there are more than
// kMostGroupsListed, or if the search is too long. The edges of a graph that is not complete are
// always listed. Needs 1 <= tau <= graph.size().
std::optional<Groups> ListGroups(const Graph& graph, int tau);

// A node outside the largest part that the groups join, if there is one. Trades over these groups
// can then never reach the optimum.
std::optional<int> NodeLeftOut(const Groups& groups, int nodes);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_GROUPS_H_
