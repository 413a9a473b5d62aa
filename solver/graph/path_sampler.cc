#include "solver/graph/path_sampler.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"

namespace evenkeel::math {
namespace {

constexpr int kWalksPerDraw = 16;
constexpr int kMutationsPerDraw = 32;
// Finding a long path is NP-hard, so the exhaustive search gives up after looking along this many
// edges.
constexpr int64_t kSearchBudget = 20'000'000;
// GrowByRotations is tried next, until it has moved about this many nodes.
constexpr int64_t kRotationBudget = 1'000'000'000;

absl::Status NoPath(std::string_view finding, size_t tau) {
  return absl::InvalidArgumentError(absl::StrCat("tau is ", tau, ", but ", std::string(finding),
                                                 " path of ", tau,
                                                 " agents; lower tau or choose another topology"));
}

}  // namespace

PathSampler::PathSampler(const Graph& graph, int tau)
    : graph_(&graph), tau_(tau), path_(tau), on_walk_(graph.complete() ? 0 : graph.size()) {}

absl::StatusOr<PathSampler> PathSampler::Make(const Graph& graph, int tau) {
  if (tau < 1) {
    return absl::InvalidArgumentError(absl::StrCat("tau is ", tau, ", but must be positive"));
  }
  if (tau > graph.size()) return NoPath("the topology has no", tau);
  PathSampler sampler(graph, tau);
  if (graph.complete()) {
    sampler.permutation_.resize(sampler.DrawsFew() ? 0 : graph.size());
    std::iota(sampler.permutation_.begin(), sampler.permutation_.end(), 0);
    return sampler;
  }
  Random random(1);
  if (!sampler.Walk(0, random)) {
    absl::Status searched = sampler.Search();
    if (absl::IsInvalidArgument(searched)) return searched;
    if (!searched.ok() && !sampler.GrowByRotations(random)) {
      return NoPath("a long search of the topology found no", tau);
    }
  }
  sampler.path_ = sampler.walk_;
  return sampler;
}

std::span<const int> PathSampler::DrawFrom(int first, Random& random) {
  if (DrawsFew()) {
    DrawFew(graph_->size(), first, random, path_);
  } else if (graph_->complete()) {
    Shuffle(first, random);
  } else {
    if (!Walk(first, random)) {
      Truncate(0);
      for (const int node : path_) Push(node);
      for (int move = 0; move < kMutationsPerDraw; ++move) Mutate(random);
    }
    path_ = walk_;
  }
  return path_;
}

// Takes the first tau steps of a Fisher-Yates shuffle. Those change only the first tau places and
// the places of the drawn nodes, so the order can be restored in O(tau).
void PathSampler::Shuffle(int first, Random& random) {
  for (size_t i = 0; i < tau_; ++i) {
    std::swap(permutation_[i],
              permutation_[i == 0 ? first : i + random.Below(permutation_.size() - i)]);
    path_[i] = permutation_[i];
  }
  for (int i = 0; i < tau_; ++i) {
    permutation_[i] = i;
    permutation_[path_[i]] = path_[i];
  }
}

bool PathSampler::Walk(int first, Random& random) {
  for (int attempt = 0; attempt < kWalksPerDraw; ++attempt) {
    Truncate(0);
    Push(first);
    for (int end = 0; end < 2; ++end) {
      while (walk_.size() < tau_) {
        const std::optional<int> next = FreeNeighbour(walk_.back(), random);
        if (!next) break;
        Push(*next);
      }
      if (walk_.size() == tau_) return true;
      std::reverse(walk_.begin(), walk_.end());
    }
  }
  return false;
}

bool PathSampler::GrowByRotations(Random& random) {
  for (int64_t budget = kRotationBudget; budget > 0 && walk_.size() < tau_;) {
    if (const std::optional<int> next = FreeNeighbour(walk_.back(), random)) {
      Push(*next);
    } else {
      Mutate(random);
      budget -= std::ssize(walk_) + 100;
    }
  }
  return walk_.size() == tau_;
}

void PathSampler::Mutate(Random& random) {
  if (random.Chance(0.5)) std::reverse(walk_.begin(), walk_.end());
  const int end = walk_.back();
  if (graph_->Degree(end) == 0) return;
  const int next = graph_->Neighbour(end, random.Below(graph_->Degree(end)));
  if (on_walk_[next]) return std::reverse(std::ranges::find(walk_, next) + 1, walk_.end());
  if (walk_.size() == tau_) {
    on_walk_[walk_.front()] = false;
    walk_.erase(walk_.begin());
  }
  Push(next);
}

// Searches depth first, and tries the neighbour with the fewest onward edges first (Warnsdorff's
// rule). Returns InvalidArgument if there is no path, and ResourceExhausted if it gave up.
absl::Status PathSampler::Search() {
  struct Choice {
    size_t depth;
    int ways_on;
    int node;
  };
  int64_t budget = kSearchBudget;
  const auto for_free_neighbours = [&](int node, auto visit) {
    budget -= graph_->Degree(node);
    for (int index = 0; index < graph_->Degree(node); ++index) {
      if (const int other = graph_->Neighbour(node, index); !on_walk_[other]) visit(other);
    }
  };
  std::vector<Choice> choices;
  const auto sort_from = [&](size_t first) {
    std::ranges::stable_sort(std::span(choices).subspan(first), std::greater(), &Choice::ways_on);
  };
  for (int node = graph_->size() - 1; node >= 0; --node) {
    choices.push_back({0, graph_->Degree(node), node});
  }
  sort_from(0);
  while (!choices.empty()) {
    if (budget < 0) return absl::ResourceExhaustedError("");
    const Choice choice = choices.back();
    choices.pop_back();
    Truncate(choice.depth);
    Push(choice.node);
    if (walk_.size() == tau_) return absl::OkStatus();
    const size_t first = choices.size();
    for_free_neighbours(choice.node, [&](int next) {
      int ways_on = 0;
      for_free_neighbours(next, [&](int /*node*/) { ++ways_on; });
      if (ways_on > 0 || walk_.size() + 1 == tau_) choices.push_back({walk_.size(), ways_on, next});
    });
    sort_from(first);
  }
  return NoPath("the topology has no", tau_);
}

void PathSampler::Push(int node) {
  walk_.push_back(node);
  on_walk_[node] = true;
}

void PathSampler::Truncate(size_t length) {
  for (; walk_.size() > length; walk_.pop_back()) on_walk_[walk_.back()] = false;
}

std::optional<int> PathSampler::FreeNeighbour(int node, Random& random) const {
  const int degree = graph_->Degree(node);
  // A node with at least as many neighbours as the walk has nodes must have a free one, which
  // spares scanning a hub.
  bool any_free = static_cast<size_t>(degree) >= walk_.size();
  for (int index = 0; index < degree && !any_free; ++index) {
    any_free = !on_walk_[graph_->Neighbour(node, index)];
  }
  while (any_free) {
    const int other = graph_->Neighbour(node, random.Below(degree));
    if (!on_walk_[other]) return other;
  }
  return std::nullopt;
}

}  // namespace evenkeel::math
