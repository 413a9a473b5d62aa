// The three semidefinite designs in one form, with the dual that proves how good a design is.
//
// Each asks for probabilities with the highest rate: lambda_2, sigma_G, or one over the sum (17).
// The dual places each node i at a point y_i, with the mean at zero. A group's strain is the sum of
// u'G_S u over the coordinates u, and the layout's extent is
//
//   spectral: sum |y_i|^2      strong: sum |y_i|^2 / sigma_i      radius: (sum R_i |y_i|)^2.
//
// The mean strain is at least the rate times the extent, whatever the probabilities. So no rate
// exceeds the largest strain over the extent.

#ifndef EVENKEEL_SOLVER_DESIGN_PROGRAM_H_
#define EVENKEEL_SOLVER_DESIGN_PROGRAM_H_

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "solver/design/laplacian.h"
#include "solver/design/rule.h"
#include "solver/sampling/groups.h"

namespace evenkeel::math::design {

// The best that is known of a program.
struct Standing {
  std::vector<double> probability;
  Eigenvalue rate;
  // What Program::Rate took.
  std::vector<double> metric;
  // No probabilities have a higher rate.
  double bound = std::numeric_limits<double>::infinity();

  double gap() const { return 1 - rate.value / bound; }
};

// 1 / L for each node.
std::vector<double> Spreads(std::span<const Constants> floored);

// A layout holds the nodes' points one after the other.
class Program {
 public:
  // `kind` is not kPower. `groups` join all nodes, and must outlive the program.
  Program(Rule::Kind kind, const Groups& groups, std::span<const Constants> floored);

  const Groups& groups() const { return *groups_; }
  size_t nodes() const { return spreads_.size(); }
  std::span<const double> spreads() const { return spreads_; }
  // Whether the metric is chosen with the probabilities: under `radius` it is 1 / nu, up to scale.
  bool free_metric() const { return free_metric_; }
  // The metric, or if that is free, the radii, which are a fair first choice for it.
  const std::vector<double>& weights() const { return weights_; }

  Eigenvalue Rate(Laplacian& mean, std::span<const double> metric, double precision) const;
  // Takes `probability`, which adds up to 1, if it has a higher rate than the best so far.
  void Propose(std::span<const double> probability, std::span<const double> metric,
               double precision, Standing& standing) const;
  // A standing to start from: the best of `uniform`, `lipschitz`, and equal traces for all groups.
  Standing Start() const;
  // The probabilities under which every group adds the same to the trace of G.
  std::vector<double> Balanced() const;

  void Centre(std::span<double> layout) const;
  void Strains(std::span<const double> layout, std::span<double> strains) const;
  // Adds G times the layout to `sum`, for a G in which the groups have these shares.
  void AddPull(std::span<const double> layout, std::span<const double> shares,
               std::span<double> sum) const;
  // Also sets the metric in which the extent is the sum of metric_i |y_i|^2.
  double Extent(std::span<const double> layout, std::vector<double>& metric) const;
  // The bound that a centred layout proves.
  double Bound(std::span<const double> layout) const;

 private:
  const Groups* groups_;
  std::vector<double> spreads_;
  bool free_metric_;
  std::vector<double> weights_;
};

// Scales positive numbers to add up to 1.
void Normalise(std::span<double> shares);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_PROGRAM_H_
