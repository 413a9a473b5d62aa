// One agent's variable x in the dual of a projection. By section 5 of Necoara, Nesterov and
// Glineur, that dual is an allocation: the agents' x add up to zero, and each has the cost (24). So
// a group trades by moving its members' points u(x) towards their weighted mean. `solve` and the
// cluster both step and measure through this class.

#ifndef EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_
#define EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_

#include <span>

#include "solver/allocation/cost.h"
#include "solver/projection/member.h"

namespace evenkeel::math::projection {

// Sums over a group of agents.
struct GroupSums {
  explicit GroupSums(size_t dimension = 0) : weighted(dimension) {}
  void Clear();
  void Add(double weight, std::span<const double> u);
  // Another group's sums.
  void Add(std::span<const double> their_weighted, double their_sigma, double their_agreement);
  // Where the group meets: the mean of its points u, weighted by sigma.
  void Meet(std::span<double> point) const;

  Point weighted;
  double sigma = 0;
  // Negative if the last step went against the momentum.
  double agreement = 0;
};

// One agent's measurements at the point that is being checked. The Certifier adds them up.
struct Measurement {
  double cost = 0;
  // The least of g(u) - x . u over the set.
  double dual = 0;
  // The distance to the set, and to its farthest point.
  double distance = 0;
  double extent = kInfinity;
  // Every point v of the set has normal . (v - point) <= support.
  Point normal;
  double support = 0;
};

class Multiplier {
 public:
  // `member` must outlive it. An empty `x` stands for zero.
  explicit Multiplier(const Member& member, Point x = {});

  double sigma() const { return member_->sigma(); }
  const Point& x() const { return x_; }
  const Point& u() const { return u_; }

  void AddTo(GroupSums& pull) const;
  // The step of `rcd`, towards the point where the group meets.
  void Step(std::span<const double> point);
  // The same with Nesterov's momentum, for a group of all agents. They must agree on `restart`.
  void StepWithMomentum(std::span<const double> point, bool restart);
  // Takes sigma * drift off x, which brings the sum back to zero after rounding or a half-made
  // step. Without `keep_momentum` that starts over.
  void Recentre(std::span<const double> drift, bool keep_momentum);

  // Measures `point`, with the dual value of the x that Recentre would give. The normal is the move
  // of x since the last call: where the sets are apart, those moves tend to a proof of that.
  Measurement Measure(std::span<const double> point, std::span<const double> drift);

 private:
  const Member* member_;
  Point x_;
  // The point u(x), kept up to date with x.
  Point u_;
  // Where the last step led, before its momentum.
  Point settled_;
  // The recentred x of the last measurement.
  Point measured_;
  // The steps since the momentum last started over.
  double run_ = 0;
  double agreement_ = 0;
};

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_
