// One agent of a *projection*, which is problem (23) of Necoara, Nesterov and Glineur. The agent
// has a convex set Q and a strongly convex quadratic cost g. All agents must agree on one point
// that lies in all their sets, at the least summed cost.

#ifndef EVENKEEL_SOLVER_PROJECTION_MEMBER_H_
#define EVENKEEL_SOLVER_PROJECTION_MEMBER_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/projection/sets.h"

namespace evenkeel::math::projection {

// (v - center)' M (v - center) + linear . v + constant + pull * |v - target|^2.
struct Form {
  // M's diagonal, or all of it row by row.
  std::vector<double> matrix;
  Point center;
  Point linear;
  double constant = 0;
  // The agent's share of the distance from the point that is projected.
  double pull = 0;
  Point target;
};

class Member {
 public:
  // All vectors have the same length, and M is symmetric. InvalidArgument, with the broken rule,
  // unless the cost is strongly convex.
  static absl::StatusOr<Member> Make(Set set, const Form& form);

  size_t dimension() const { return least_at_.size(); }
  const Set& set() const { return set_; }
  // The least curvature of the cost. The dual's Lipschitz constant is 1 / sigma.
  double sigma() const { return 2 * flattest_; }

  double Cost(std::span<const double> v) const;
  // Sets u(x): the point of the set with the least g(u) - x . u. It is the gradient of the paper's
  // dual function (24).
  void Respond(std::span<const double> x, std::span<double> u) const;

 private:
  Member() = default;

  // These change `v` to the basis of the cost's axes, and back.
  void ToAxes(std::span<double> v) const;
  void FromAxes(std::span<double> v) const;
  void Divide(std::span<double> v) const;
  // Each moves `u` to the nearest point of the set, in the cost's own metric.
  void Project(const Plane& plane, std::span<double> u) const;
  void Project(const Ball& ball, std::span<double> u) const;
  void Project(const Box& box, std::span<double> u) const;

  Set set_;
  // The cost is least_ + the sum over axes of weight * (axis . (v - least_at_))^2.
  Point least_at_;
  double least_ = 0;
  std::vector<double> weights_;
  // The axes, row by row. It is empty where they are the coordinate axes.
  std::vector<double> axes_;
  double flattest_ = 0;
  // For a plane: the cheapest move that changes normal . v by 1.
  Point escape_;
};

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_MEMBER_H_
