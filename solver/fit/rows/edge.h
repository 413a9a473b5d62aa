// The state that two neighbours share under `auto` in a fit by rows. The method is
// Peaceman-Rachford splitting over the edges (relaxed ADMM), a few coordinates at a time.
//
// An edge has a target for each of its ends, and pulls that end's estimate of the model towards it
// with a quadratic penalty. The weight of the penalty is the edge's stiffness, which ADMM calls
// rho. The mean of the two targets is the model that the ends agree on. Their difference, times the
// stiffness, is the correction term, or dual variable. It is equal and opposite at the two ends, so
// the corrections of a whole network always add up to zero.
//
// The ends take turns to send a move, which shifts the other end's target. Both ends apply every
// move, so both hold the same numbers, and whatever one move leaves out or rounds off remains to be
// sent in the next.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_
#define EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/random.h"

namespace evenkeel::math::rows {

// A quantised change of the receiver's target, which rises by unit * levels[k] at indices[k].
struct Move {
  // In ascending order.
  std::vector<uint32_t> indices;
  std::vector<int8_t> levels;
  float unit = 0;
  // Is added to Edge::notch after the target has been shifted.
  int notches = 0;
};

// One end's copy of the edge. All vectors are in scaled coordinates, in which the objective's
// curvature along each coordinate is near 1.
struct Edge {
  Edge(size_t size, bool first)
      : opens(first), own(size), theirs(size), marks(first ? 2 * size : 0) {}

  bool MyTurn() const { return (moves % 2 == 0) == opens; }
  // The number of moves that this end has made.
  int64_t made() const { return static_cast<int64_t>((moves + (opens ? 1 : 0)) / 2); }
  // The penalty on each end is Stiffness() * |estimate - target|^2 / 2.
  double Stiffness() const;
  // Returns the unrest, this end's squared residual: the stiffness times the squared length of the
  // full move that it would make. The estimates are optimal when it is zero at both ends of every
  // edge.
  double Unrest(std::span<const double> estimate) const;

  // Makes this end's move, of at most `most` coordinates, and applies it. It must be this end's
  // turn. The coordinates are drawn without repeats, and those with larger residuals are likelier.
  Move Make(std::span<const double> estimate, size_t most, Random& random);
  // Applies the other end's move. Returns false, and changes nothing, if the move is malformed or
  // out of turn.
  bool Take(const Move& move);

  // Whether this end makes the first move. That end also tunes the stiffness.
  bool opens;
  // The number of moves that both ends together have made.
  uint64_t moves = 0;
  // The stiffness is 2^(notch / 4).
  int notch = 0;
  // The targets of this end and of the other.
  std::vector<double> own;
  std::vector<double> theirs;

  // The state of the tuning, which only the opening end keeps. `marks` is `own` followed by
  // `theirs`, as they were at the last tuning. `progress` adds up, over this end's moves since
  // then, the share of the unrest that each carried.
  std::vector<double> marks;
  int tunings = 0;
  double progress = 0;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_
