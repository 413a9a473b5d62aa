#include "solver/fit/rows/peer.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/fit/rows/proportional.h"

namespace evenkeel::math::rows {
namespace {

// An edge's initial stiffness, as a share of the average agent's curvature. The edge tunes it from
// there.
constexpr double kFirstStiffness = 0.4;
// An agent without neighbours is pulled towards its last estimate with this stiffness, which keeps
// its Newton steps finite.
constexpr double kLoneStiffness = 1e-6;
constexpr int kMostIdleRefits = 50;
constexpr double kChanged = std::numeric_limits<double>::infinity();

}  // namespace

std::vector<int> Colours(const Graph& graph) {
  std::vector<int> colours(graph.size());
  for (int agent = 0; agent < graph.size(); ++agent) {
    std::vector<bool> taken(graph.Degree(agent) + 1);
    for (int k = 0; k < graph.Degree(agent) && graph.Neighbour(agent, k) < agent; ++k) {
      const size_t colour = colours[graph.Neighbour(agent, k)];
      if (colour < taken.size()) taken[colour] = true;
    }
    colours[agent] = static_cast<int>(std::find(taken.begin(), taken.end(), false) - taken.begin());
  }
  return colours;
}

Peer::Peer(const Shard& shard, const Graph& graph, std::span<const int> colours, int self)
    : settings_(shard.settings()),
      self_(self),
      scales_(shard.size()),
      fit_(shard),
      scaled_(shard.size()),
      unrest_(graph.Degree(self)),
      unfinished_(kChanged) {
  const Census& whole = shard.whole();
  const double rows = static_cast<double>(whole.rows) / whole.agents;
  for (size_t j = 0; j < scales_.size(); ++j) {
    const double curvature = LossCurvature(settings_.fit.loss) * whole.MeanSquare(j) +
                             (j < whole.squares.size() ? settings_.fit.penalty.l2 : 0);
    scales_[j] = std::sqrt(kFirstStiffness * rows * (curvature > 0 ? curvature : 1));
  }
  edges_.reserve(graph.Degree(self));
  for (int k = 0; k < graph.Degree(self); ++k) {
    edges_.emplace_back(shard.size(), colours[self] < colours[graph.Neighbour(self, k)]);
  }
}

bool Peer::Restore(int k, Edge edge) {
  const Edge& fresh = edges_[k];
  if (edge.opens != fresh.opens || edge.own.size() != fresh.own.size() ||
      edge.theirs.size() != fresh.theirs.size() || edge.marks.size() != fresh.marks.size()) {
    return false;
  }
  edges_[k] = std::move(edge);
  unfinished_ = kChanged;
  return true;
}

bool Peer::Take(int k, const Move& move) {
  if (!edges_[k].Take(move)) return false;
  unfinished_ = kChanged;
  return true;
}

void Peer::Refit() {
  if (unfinished_ == kChanged) idle_refits_ = 0;
  std::vector<double> targets(scales_.size());
  std::vector<double> weights(scales_.size());
  double stiffness = 0;
  for (const Edge& edge : edges_) {
    const double pull = edge.Stiffness();
    stiffness += pull;
    for (size_t j = 0; j < targets.size(); ++j) targets[j] += pull * edge.own[j];
  }
  for (size_t j = 0; j < targets.size(); ++j) {
    targets[j] = edges_.empty() ? estimate()[j] : targets[j] / (stiffness * scales_[j]);
    weights[j] = (edges_.empty() ? kLoneStiffness : stiffness) * scales_[j] * scales_[j];
  }
  unfinished_ = fit_.Improve(weights, targets);
  ++refits_;
  // Rounding errors may keep the fit's error above any goal, so it counts as exact in the end.
  if (!edges_.empty() && ++idle_refits_ >= kMostIdleRefits) unfinished_ = 0;
  for (size_t j = 0; j < scaled_.size(); ++j) scaled_[j] = estimate()[j] * scales_[j];
  for (size_t k = 0; k < edges_.size(); ++k) unrest_[k] = edges_[k].Unrest(scaled_);
}

bool Peer::EdgesCalm(double goal) const {
  for (int k = 0; k < std::ssize(edges_); ++k) {
    if (Unrest(k) > goal) return false;
  }
  return true;
}

bool Peer::NeedsRefit(double goal) const {
  if (edges_.empty() && refits_ >= settings_.max_steps) return false;
  return unfinished_ == kChanged || (unfinished_ > goal && EdgesCalm(goal));
}

bool Peer::Calm(double goal) const { return EdgesCalm(goal) && !NeedsRefit(goal); }

Move Peer::Make(int k) {
  Edge& edge = edges_[k];
  Random random = Draws(settings_.seed + k, self_, edge.made());
  Move move = edge.Make(scaled_, settings_.coordinates, random);
  unrest_[k] = edge.Unrest(scaled_);
  if (move.notches != 0) unfinished_ = kChanged;
  return move;
}

int64_t Peer::steps() const {
  int64_t most = edges_.empty() ? refits_ : 0;
  for (const Edge& edge : edges_) most = std::max(most, edge.made());
  return most;
}

}  // namespace evenkeel::math::rows
