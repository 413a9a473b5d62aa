// One agent under `auto` in a fit by rows. It fits its own rows under the pull of its edges, and
// from that fit makes the moves that shift its neighbours' targets. edge.h defines these terms. The
// edges need not move in any particular order, or equally often.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_PEER_H_
#define EVENKEEL_SOLVER_FIT_ROWS_PEER_H_

#include <cstdint>
#include <vector>

#include "solver/fit/rows/edge.h"
#include "solver/fit/rows/local_fit.h"
#include "solver/graph/graph.h"

namespace evenkeel::math::rows {

// Returns a greedy colouring of the graph, in which no two neighbours have the same colour. The end
// with the lower colour opens an edge, so all agents of one colour can move at once.
std::vector<int> Colours(const Graph& graph);

// Edge k leads to the agent's k-th neighbour in the graph. A `goal` is a level of Edge::Unrest.
class Peer {
 public:
  // `shard` must outlive it.
  Peer(const Shard& shard, const Graph& graph, std::span<const int> colours, int self);

  const std::vector<Edge>& edges() const { return edges_; }
  // Resumes edge k from a stored state. Returns false, and changes nothing, if that has the wrong
  // sizes or the wrong opening end.
  bool Restore(int k, Edge edge);
  // Applies the neighbour's move, as Edge::Take does.
  bool Take(int k, const Move& move);

  // Brings the estimate up to date with the moves that have been applied.
  void Refit();
  // Whether Refit is due: either an edge has changed, or all edges meet the goal but the last Refit
  // was too inexact to be sure of that.
  bool NeedsRefit(double goal) const;

  // The estimate, and so the three functions after it, are as of the last Refit.
  const std::vector<double>& estimate() const { return fit_.model(); }
  // It is zero once this end has made Settings::max_steps moves, since it can make no more.
  double Unrest(int k) const { return Spent(k) ? 0 : unrest_[k]; }
  // Whether all edges meet the goal, and no Refit is due.
  bool Calm(double goal) const;
  Move Make(int k);

  // The most moves that this agent has made on one edge or, if it has no edges, its refits.
  int64_t steps() const;
  // Whether this end has used up its moves on edge k.
  bool Spent(int k) const { return edges_[k].made() >= settings_.max_steps; }

 private:
  bool EdgesCalm(double goal) const;

  const Settings& settings_;
  const int self_;
  // The factor that takes each coordinate of the model to the scaled coordinates of the edges.
  std::vector<double> scales_;
  std::vector<Edge> edges_;
  LocalFit fit_;
  // The estimate in scaled coordinates.
  std::vector<double> scaled_;
  std::vector<double> unrest_;
  // The error that LocalFit::Improve has left, or infinity once an edge has changed.
  double unfinished_;
  int64_t refits_ = 0;
  // The refits since an edge last changed.
  int idle_refits_ = 0;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_PEER_H_
