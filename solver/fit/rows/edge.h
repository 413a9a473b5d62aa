// What two neighbours share under `auto`, which is Peaceman-Rachford splitting over the edges
// (relaxed ADMM), a few coordinates at a time.
//
// An edge pulls each of its ends towards a target. The mean of the two targets is the model that
// the ends agree on, and their difference, times the stiffness, is the correction term. That is
// equal and opposite at the two ends, so the corrections of a network always add up to zero.
//
// The ends take turns to move each other's target, and both apply each move. So both hold the same
// numbers, and what one move leaves out or rounds off is still there for the next.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_
#define EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/random.h"

namespace evenkeel::math::rows {

// The receiver's target rises by unit * levels[k] at indices[k].
struct Move {
  // Rising.
  std::vector<uint32_t> indices;
  std::vector<int8_t> levels;
  float unit = 0;
  // Added afterwards to the edge's `notch`.
  int notches = 0;
};

// One end's copy. All vectors are in scaled coordinates, in which each has a curvature near 1.
struct Edge {
  Edge(size_t size, bool first)
      : opens(first), own(size), theirs(size), marks(first ? 2 * size : 0) {}

  bool MyTurn() const { return (moves % 2 == 0) == opens; }
  // By this end.
  int64_t made() const { return static_cast<int64_t>((moves + (opens ? 1 : 0)) / 2); }
  // The pull on each end is stiffness * |estimate - target|^2 / 2.
  double Stiffness() const;
  // The energy of all that this end has to say. The estimates are optimal where it is zero at both
  // ends of every edge.
  double Unrest(std::span<const double> estimate) const;

  // Makes this end's move, of at most `most` coordinates, and applies it. Coordinates are drawn
  // without repeats, the likelier the more there is to say about them.
  Move Make(std::span<const double> estimate, size_t most, Random& random);
  // Applies the other end's move. False, with nothing changed, if it is malformed.
  bool Take(const Move& move);

  // Whether this end makes the first move. It also tunes the stiffness.
  bool opens;
  // Of both ends together.
  uint64_t moves = 0;
  // Four notches double the stiffness.
  int notch = 0;
  // The targets of this end and of the other.
  std::vector<double> own;
  std::vector<double> theirs;

  // Only where `opens`: both targets as they were at the last tuning, how many tunings there have
  // been, and the sum over the moves since then of the share of the unrest that each carried.
  std::vector<double> marks;
  int tunings = 0;
  double progress = 0;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_EDGE_H_
