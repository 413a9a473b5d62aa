// One agent's block x of the dual, in which all blocks add up to zero. `solve` and the cluster both
// step and certify through this class.

#ifndef EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_
#define EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_

#include <span>

#include "solver/allocation/cost.h"
#include "solver/projection/member.h"

namespace evenkeel::math::projection {

// Sums over a group of agents.
struct Pull {
  explicit Pull(size_t dimension = 0) : weighted(dimension) {}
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

// What all agents together say of one point.
struct Evidence {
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
  // `member` must outlive it. An empty `x` is zero.
  explicit Multiplier(const Member& member, Point x = {});

  double sigma() const { return member_->sigma(); }
  const Point& x() const { return x_; }
  const Point& u() const { return u_; }

  void AddTo(Pull& pull) const;
  // The step of `rcd`, towards the point where the group meets.
  void Step(std::span<const double> point);
  // The same with Nesterov's momentum, for a group of all agents. They must agree on `restart`.
  void Rush(std::span<const double> point, bool restart);
  // Takes sigma * drift off x, which brings the sum back to zero after rounding or a half-made
  // step. Without `keep_momentum` that starts over.
  void Recentre(std::span<const double> drift, bool keep_momentum);

  // For the x that Recentre would give. The normal follows the move of x since the last call: where
  // the sets are apart, those moves tend to a proof of it.
  Evidence Testify(std::span<const double> point, std::span<const double> drift);

 private:
  const Member* member_;
  Point x_;
  // u(x).
  Point u_;
  // Where the last step led, before its momentum.
  Point settled_;
  Point testified_;
  double run_ = 0;
  double agreement_ = 0;
};

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_MULTIPLIER_H_
