// The convex sets of a projection.

#ifndef EVENKEEL_SOLVER_PROJECTION_SETS_H_
#define EVENKEEL_SOLVER_PROJECTION_SETS_H_

#include <span>
#include <variant>
#include <vector>

namespace evenkeel::math::projection {

using Point = std::vector<double>;

double Dot(std::span<const double> a, std::span<const double> b);
double Length(std::span<const double> v);

// normal . v <= offset, or = offset where `exact`. The normal has length 1.
struct Plane {
  Point normal;
  double offset = 0;
  bool exact = false;
};

struct Ball {
  Point center;
  double radius = 0;
};

// Limits may be infinite, so this also serves for all of space.
struct Box {
  Point lower;
  Point upper;
};

using Set = std::variant<Box, Plane, Ball>;

// How far from `v` the nearest point of the set is, and the farthest.
double Nearest(const Set& set, std::span<const double> v);
double Farthest(const Set& set, std::span<const double> v);

// Drops the part of `direction` along which the set has no end, and gives the most that
// direction . (u - v) is for a point u of the set.
double Support(const Set& set, std::span<const double> v, std::span<double> direction);

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_SETS_H_
