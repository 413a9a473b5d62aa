#include "solver/design/program.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/sampling/group_sampler.h"

namespace evenkeel::math::design {
namespace {

// Views an embedding as a matrix with one column for each node.
Eigen::Map<const Eigen::MatrixXd> PointsOf(std::span<const double> embedding, Eigen::Index nodes) {
  return {embedding.data(), std::ssize(embedding) / nodes, nodes};
}
Eigen::Map<Eigen::MatrixXd> MutablePointsOf(std::span<double> embedding, Eigen::Index nodes) {
  return {embedding.data(), std::ssize(embedding) / nodes, nodes};
}

// Sets `middle` to the mean of the group's points, weighted by their spreads.
void FindMiddle(std::span<const int> group, std::span<const double> spreads,
                const Eigen::Map<const Eigen::MatrixXd>& points, Eigen::VectorXd& middle) {
  const double scale = 1 / GroupSpread(group, spreads);
  middle = scale * spreads[group[0]] * points.col(group[0]);
  for (const int node : group.subspan(1)) middle += scale * spreads[node] * points.col(node);
}

double PairConductance(std::span<const int> pair, std::span<const double> spreads) {
  return Conductance(spreads[pair[0]], spreads[pair[1]], spreads[pair[0]] + spreads[pair[1]]);
}

}  // namespace

std::vector<double> Spreads(std::span<const Constants> floored) {
  std::vector<double> spreads;
  spreads.reserve(floored.size());
  for (const Constants& agent : floored) spreads.push_back(1 / agent.lipschitz);
  return spreads;
}

void Normalise(std::span<double> shares) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= sum;
}

Program::Program(Rule::Kind kind, const Groups& groups, std::span<const Constants> floored)
    : groups_(&groups),
      spreads_(Spreads(floored)),
      free_metric_(kind == Rule::Kind::kRadius),
      weights_(floored.size(), 1) {
  for (size_t node = 0; node < nodes(); ++node) {
    if (kind == Rule::Kind::kRadius) weights_[node] = floored[node].radius;
    if (kind == Rule::Kind::kStrong) weights_[node] = 1 / floored[node].convexity;
  }
}

Eigenvalue Program::Rate(Laplacian& mean, std::span<const double> metric, double precision) const {
  Eigenvalue rate = mean.Least(metric, precision);
  if (!free_metric_) return rate;
  // The choice nu_i = 1 / (that eigenvalue * metric_i) just satisfies the constraint of (17), and
  // the rate is one over the resulting sum of nu_i * R_i^2.
  double sum = 0;
  for (size_t node = 0; node < nodes(); ++node) {
    sum += weights_[node] * weights_[node] / metric[node];
  }
  rate.value /= sum;
  return rate;
}

void Program::Propose(std::span<const double> probability, std::span<const double> metric,
                      double precision, Incumbent& incumbent) const {
  Laplacian mean(*groups_, probability, spreads_);
  const Eigenvalue rate = Rate(mean, metric, precision);
  if (incumbent.probability.empty() || rate.value > incumbent.rate.value) {
    incumbent.probability.assign(probability.begin(), probability.end());
    incumbent.metric.assign(metric.begin(), metric.end());
    incumbent.rate = rate;
  }
}

Incumbent Program::Start() const {
  Incumbent incumbent;
  for (const auto& probability :
       {WeighGroups(*groups_, {}), WeighGroups(*groups_, spreads_), Balanced()}) {
    Propose(probability, weights_, 1e-4, incumbent);
  }
  return incumbent;
}

std::vector<double> Program::Balanced() const {
  std::vector<double> probability(groups_->size());
  for (size_t group = 0; group < probability.size(); ++group) {
    const double group_spread = GroupSpread(groups()[group], spreads_);
    double earlier = 0;
    double half_trace = 0;
    for (const int node : groups()[group]) {
      half_trace += Conductance(spreads_[node], earlier, group_spread);
      earlier += spreads_[node];
    }
    probability[group] = 1 / half_trace;
  }
  Normalise(probability);
  return probability;
}

void Program::Centre(std::span<double> embedding) const {
  auto points = MutablePointsOf(embedding, std::ssize(spreads_));
  Eigen::VectorXd mean = Eigen::VectorXd::Zero(points.rows());
  for (int node = 0; node < nodes(); ++node) mean += points.col(node);
  mean /= static_cast<double>(nodes());
  for (int node = 0; node < nodes(); ++node) points.col(node) -= mean;
}

void Program::Energies(std::span<const double> embedding, std::span<double> energies) const {
  const auto points = PointsOf(embedding, std::ssize(spreads_));
  Eigen::VectorXd middle;
  for (size_t index = 0; index < energies.size(); ++index) {
    const std::span<const int> group = groups()[index];
    if (group.size() == 2) {
      energies[index] = PairConductance(group, spreads_) *
                        (points.col(group[0]) - points.col(group[1])).squaredNorm();
      continue;
    }
    FindMiddle(group, spreads_, points, middle);
    double energy = 0;
    for (const int node : group)
      energy += spreads_[node] * (points.col(node) - middle).squaredNorm();
    energies[index] = energy;
  }
}

void Program::AddProduct(std::span<const double> embedding, std::span<const double> shares,
                         std::span<double> sum) const {
  const auto points = PointsOf(embedding, std::ssize(spreads_));
  auto products = MutablePointsOf(sum, std::ssize(spreads_));
  Eigen::VectorXd towards;
  for (size_t index = 0; index < shares.size(); ++index) {
    if (shares[index] == 0) continue;
    const std::span<const int> group = groups()[index];
    if (group.size() == 2) {
      towards = shares[index] * PairConductance(group, spreads_) *
                (points.col(group[0]) - points.col(group[1]));
      products.col(group[0]) += towards;
      products.col(group[1]) -= towards;
      continue;
    }
    FindMiddle(group, spreads_, points, towards);
    for (const int node : group) {
      products.col(node) += shares[index] * spreads_[node] * (points.col(node) - towards);
    }
  }
}

double Program::Extent(std::span<const double> embedding, std::vector<double>& metric) const {
  const auto points = PointsOf(embedding, std::ssize(spreads_));
  metric = weights_;
  double sum = 0;
  for (int node = 0; node < nodes(); ++node) {
    if (free_metric_) metric[node] /= std::max(points.col(node).norm(), 1e-100);
    sum += metric[node] * points.col(node).squaredNorm();
  }
  if (!free_metric_) return sum;
  for (double& entry : metric) entry *= sum;
  return sum * sum;
}

double Program::Bound(std::span<const double> embedding) const {
  std::vector<double> energies(groups_->size());
  Energies(embedding, energies);
  std::vector<double> metric;
  const double bound = std::ranges::max(energies) / Extent(embedding, metric);
  return bound > 0 ? bound : std::numeric_limits<double>::infinity();
}

}  // namespace evenkeel::math::design
