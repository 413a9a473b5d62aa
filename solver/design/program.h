// The three semidefinite designs of Necoara, Nesterov and Glineur in one form, with the dual that
// proves how good a design is. laplacian.h defines G and G_S.
//
// Each design asks for the probabilities with the highest rate. That is lambda_2 under `spectral`
// (21), sigma_G under `strong` (22), and one over the sum (17) under `radius`. Each rate is the
// smallest quotient of G in some diagonal metric (see lanczos.h).
//
// A point of the dual is an embedding, which places each node i at a point y_i, with their mean at
// zero. A group's energy is the sum of u'G_S u over the coordinate vectors u of the embedding. The
// embedding's extent is
//
//   spectral: sum |y_i|^2      strong: sum |y_i|^2 / sigma_i      radius: (sum R_i |y_i|)^2.
//
// Under any probabilities, the expected energy is at least their rate times the extent. So no rate
// exceeds the largest energy divided by the extent.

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

// The best probabilities found so far, and the best bound.
struct Incumbent {
  std::vector<double> probability;
  Eigenvalue rate;
  // The metric in which `rate` was computed.
  std::vector<double> metric;
  // No probabilities have a higher rate than this.
  double bound = std::numeric_limits<double>::infinity();

  double gap() const { return 1 - rate.value / bound; }
};

// Returns the spread 1 / L of each node.
std::vector<double> Spreads(std::span<const Constants> floored);

// One design problem. An embedding is stored flat: all coordinates of node 0, then those of node 1,
// and so on.
class Program {
 public:
  // `kind` must not be kPower. `groups` must connect all nodes, and must outlive the program.
  Program(Rule::Kind kind, const Groups& groups, std::span<const Constants> floored);

  const Groups& groups() const { return *groups_; }
  size_t nodes() const { return spreads_.size(); }
  std::span<const double> spreads() const { return spreads_; }
  // Whether the metric is optimised along with the probabilities. That is so under `radius`, where
  // it is 1 / nu of (17), up to scale.
  bool free_metric() const { return free_metric_; }
  // The metric or, if that is free, the radii, which are a fair first choice for it.
  const std::vector<double>& weights() const { return weights_; }

  // Returns the rate of the matrix G, given as `mean`, in this metric.
  Eigenvalue Rate(Laplacian& mean, std::span<const double> metric, double precision) const;
  // Makes `probability` the incumbent if it has a higher rate. It must add up to 1.
  void Propose(std::span<const double> probability, std::span<const double> metric,
               double precision, Incumbent& incumbent) const;
  // Returns a first incumbent: the best of `uniform`, `lipschitz` and Balanced().
  Incumbent Start() const;
  // Returns the probabilities under which every group adds the same to the trace of G.
  std::vector<double> Balanced() const;

  // Shifts the points so that their mean is zero.
  void Centre(std::span<double> embedding) const;
  // Sets the energy of each group.
  void Energies(std::span<const double> embedding, std::span<double> energies) const;
  // Adds G times the embedding to `sum`, for the G in which the groups have the probabilities
  // `shares`.
  void AddProduct(std::span<const double> embedding, std::span<const double> shares,
                  std::span<double> sum) const;
  // Returns the extent, and sets the metric in which it equals the sum of metric_i |y_i|^2.
  double Extent(std::span<const double> embedding, std::vector<double>& metric) const;
  // Returns the upper bound on the rate that a centred embedding proves.
  double Bound(std::span<const double> embedding) const;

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
