#include "core/graph/path_sampler.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/status_macros.h"

namespace evenkeel {
namespace {

constexpr int kWalksPerDraw = 16;
// Finding a long path is NP-hard, so the search gives up after looking along this many edges.
constexpr int64_t kSearchBudget = 20'000'000;

absl::Status NoPath(std::string_view finding, size_t tau) {
  return absl::InvalidArgumentError(absl::StrCat("tau is ", tau, ", but ", std::string(finding),
                                                 " path of ", tau,
                                                 " agents; lower tau or choose another topology"));
}

}  // namespace

PathSampler::PathSampler(const Graph& graph, int tau)
    : graph_(&graph), tau_(tau), on_walk_(graph.size()) {}

absl::StatusOr<PathSampler> PathSampler::Make(const Graph& graph, int tau) {
  if (tau < 1) {
    return absl::InvalidArgumentError(absl::StrCat("tau is ", tau, ", but must be positive"));
  }
  if (tau > graph.size()) return NoPath("the topology has no", tau);
  PathSampler sampler(graph, tau);
  if (graph.complete()) {
    sampler.path_.resize(graph.size());
    std::iota(sampler.path_.begin(), sampler.path_.end(), 0);
    return sampler;
  }
  Random random(1);
  if (!sampler.Walk(random)) EK_RETURN_IF_ERROR(sampler.Search());
  sampler.path_ = sampler.walk_;
  return sampler;
}

std::span<const int> PathSampler::Draw(Random& random) {
  if (graph_->complete()) {
    for (size_t i = 0; i < tau_; ++i)
      std::swap(path_[i], path_[i + random.Below(path_.size() - i)]);
  } else if (Walk(random)) {
    path_ = walk_;
  }
  return {path_.data(), tau_};
}

bool PathSampler::Walk(Random& random) {
  for (int attempt = 0; attempt < kWalksPerDraw; ++attempt) {
    Truncate(0);
    Push(random.Below(graph_->size()));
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

// Depth first, and to the neighbour with the fewest ways on first (Warnsdorff's rule).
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
    if (budget < 0) return NoPath("a long search of the topology found no", tau_);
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
  // A hub has more neighbours than the walk has nodes, so it need not be scanned for a free one.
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

}  // namespace evenkeel
