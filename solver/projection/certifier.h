// Measures the point that a projection's agents have come to: its distance from each set, its gap
// to the dual value, and whether the agents' moves prove that the sets have no common point. It
// serves `solve` and a cluster's coordinator alike.

#ifndef EVENKEEL_SOLVER_PROJECTION_CERTIFIER_H_
#define EVENKEEL_SOLVER_PROJECTION_CERTIFIER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/allocation/certificate.h"
#include "solver/projection/multiplier.h"
#include "solver/termination.h"

namespace evenkeel::math::projection {

// The outcome kShortfall means that the sets do not intersect.
struct Answer : Termination {
  Point point;
  double objective = 0;
  // It is absent in a shortfall.
  std::optional<double> bound;
  // The relative gap between the objective and the dual value, on whichever side that lies.
  double gap = 0;
  // The distance from the point to each agent's set.
  std::vector<double> distances;
  int64_t steps = 0;
  // The step from which on all agents stepped together, if smaller groups had stalled.
  std::optional<int64_t> widened_at;
};

// Sums over all agents, which give the point to check and the drift of Multiplier::Recentre.
class Census {
 public:
  explicit Census(size_t dimension) : pull_(dimension), sum_(dimension) {}

  void Add(double sigma, std::span<const double> x, std::span<const double> u);
  Point Meeting() const;
  Point Drift() const;

 private:
  GroupSums pull_;
  Point sum_;
};

class Certifier {
 public:
  // `group` of the `agents` take part in each step.
  Certifier(double tolerance, size_t agents, size_t group, int64_t max_steps)
      : tolerance_(tolerance), max_steps_(max_steps), agents_(agents), group_(group) {}

  // Whether the next steps are to be those of `auto`, in which all agents take part. Where the sets
  // are apart, drawn groups move to and fro for ever and yield no proof, so they are given up once
  // they stall.
  bool widened() const { return answer_.widened_at.has_value(); }
  // How many steps to take before the next Check.
  int64_t Stretch() const;
  // Measures `point` from each agent's `evidence` about it, after `steps` in all, and has the
  // termination decided.
  void Check(const Point& point, std::span<const Measurement> evidence, int64_t steps);

  const Answer& answer() const { return answer_; }

 private:
  // A round is as many steps as move each agent about once.
  int64_t StepsARound() const { return static_cast<int64_t>((agents_ + group_ - 1) / group_); }

  double tolerance_;
  int64_t max_steps_;
  size_t agents_;
  size_t group_;
  // The least error so far, and the steps at which it last fell by a hundredth.
  double least_error_ = kInfinity;
  int64_t last_gain_ = 0;
  // The same for a tenfold gain.
  double leap_error_ = kInfinity;
  int64_t last_leap_ = 0;
  Answer answer_;
};

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_CERTIFIER_H_
