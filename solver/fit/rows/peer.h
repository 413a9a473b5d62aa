// One agent under `auto`. It fits its own rows under the pull of its edges, and tells each
// neighbour where to be pulled in turn; see edge.h. The order and the pace of the moves are free.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_PEER_H_
#define EVENKEEL_SOLVER_FIT_ROWS_PEER_H_

#include <cstdint>
#include <vector>

#include "solver/fit/rows/edge.h"
#include "solver/fit/rows/local_fit.h"
#include "solver/graph/graph.h"

namespace evenkeel::math::rows {

// A colour for each agent that none of its neighbours has. The end with the lower colour opens an
// edge, so all agents of one colour can move at once.
std::vector<int> Colours(const Graph& graph);

// Edges are numbered as the agent's neighbours are.
class Peer {
 public:
  // `shard` outlives it.
  Peer(const Shard& shard, const Graph& graph, std::span<const int> colours, int self);

  const std::vector<Edge>& edges() const { return edges_; }
  // False, with nothing changed, for an edge that does not fit.
  bool Restore(int k, Edge edge);
  // As Edge::Take.
  bool Take(int k, const Move& move);

  // Brings the estimate up to date with the moves that were taken.
  void Refit();
  // Whether an edge has changed, or nothing but an inexact Refit keeps it from being calm.
  bool NeedsRefit(double goal) const;

  // These go by the last Refit.
  const std::vector<double>& estimate() const { return fit_.model(); }
  // Zero once this end has made Settings::max_steps moves.
  double Unrest(int k) const { return Spent(k) ? 0 : unrest_[k]; }
  bool Calm(double goal) const;
  Move Make(int k);

  // The most moves that it has made on one edge; without edges, its refits.
  int64_t steps() const;
  // Whether this end may make no more moves.
  bool Spent(int k) const { return edges_[k].made() >= settings_.max_steps; }

 private:
  bool EdgesCalm(double goal) const;

  const Settings& settings_;
  const int self_;
  // What a coordinate is multiplied by for the edges.
  std::vector<double> scales_;
  std::vector<Edge> edges_;
  LocalFit fit_;
  std::vector<double> scaled_;
  std::vector<double> unrest_;
  // What LocalFit::Improve has left, or infinity once an edge has changed.
  double unfinished_;
  int64_t refits_ = 0;
  // Since an edge last changed.
  int idle_refits_ = 0;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_PEER_H_
