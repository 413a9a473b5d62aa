#include "solver/design/assessment.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/base/status_macros.h"
#include "solver/design/first_order.h"
#include "solver/design/program.h"

namespace evenkeel::math::design {
namespace {

using Kind = Rule::Kind;

// In a complete graph above this size, estimating the diagonal of G is more accurate than building
// G from a sample of the groups.
constexpr int kLargeCompleteGraph = 400;

// The matrix G of one set of probabilities (see laplacian.h). Where the groups are too many to
// list, it is approximated from a sample of them, or from its diagonal, the nodes' degrees.
class MeanMatrix {
 public:
  MeanMatrix(std::span<const Constants> floored, Groups groups, std::vector<double> probability)
      : floored_(floored), groups_(std::move(groups)), probability_(std::move(probability)) {}

  // For the rule that weighs each node by L^power. `groups` must be either all groups or empty, and
  // the graph must have a path of `tau` nodes.
  MeanMatrix(std::span<const Constants> floored, const Graph& graph, const Groups& groups,
             double power)
      : floored_(floored), groups_(groups) {
    const std::vector<double> weights = PowerWeights(floored, power);
    if (groups.size() > 0) {
      probability_ = WeighGroups(groups, weights);
    } else if (graph.complete() && power == -1) {
      // For the probabilities (14), G has a closed form, which the paper derives for Theorem 3.3.
      degrees_ = Spreads(floored);
      for (double& degree : degrees_) degree *= (groups.tau - 1.0) / (graph.size() - 1);
    } else if (graph.complete() && graph.size() > kLargeCompleteGraph) {
      SampleDegrees(graph, weights);
    } else {
      SampleGroups(graph, weights);
    }
  }

  bool estimated() const { return estimated_; }

  // Returns the rate of that kind (see program.h), or nullopt if too little is known of G.
  std::optional<double> Rate(Kind kind, const Options& options) {
    if (degrees_.empty() && probability_.empty()) return std::nullopt;
    const Program program(kind, groups_, floored_);
    const Eigenvalue rate = degrees_.empty() ? RateOf(program, probability_, options.keep_going)
                                             : RateByDegrees(program);
    estimated_ |= !rate.converged;
    return rate.value;
  }

 private:
  // Takes G to be D - dd' / sum(d), for the degrees d and their diagonal matrix D. On the vectors
  // that add up to zero, the inverse of that acts as the inverse of D does.
  Eigenvalue RateByDegrees(const Program& program) const {
    const std::vector<double>& weights = program.weights();
    if (program.free_metric()) {
      double sum = 0;
      for (size_t i = 0; i < degrees_.size(); ++i) sum += weights[i] * weights[i] / degrees_[i];
      return {1 / sum};
    }
    const auto divide = [this](std::span<double> vector) {
      for (size_t i = 0; i < vector.size(); ++i) vector[i] /= degrees_[i];
    };
    return LeastQuotient({divide, true, 10 * degrees_.size()}, weights, 1e-8);
  }

  // Estimates each node's diagonal entry of G, as a mean over random choices of the other members
  // of its group. All nodes use the same choices.
  void SampleDegrees(const Graph& graph, std::span<const double> weights) {
    estimated_ = true;
    const size_t nodes = graph.size();
    const size_t tau = groups_.tau;
    const std::vector<double> spreads = Spreads(floored_);
    const auto weight = [&](size_t node) { return weights.empty() ? 1 : weights[node]; };
    double all_weights = 0;
    for (size_t node = 0; node < nodes; ++node) all_weights += weight(node);
    const size_t draws = std::clamp<size_t>(100'000'000 / nodes, 200, 50'000);
    PathSampler companions = PathSampler::Make(graph, static_cast<int>(tau) - 1).value();
    Random random(1);
    degrees_.resize(nodes);
    for (size_t draw = 0; draw < draws; ++draw) {
      const std::span<const int> others = companions.Draw(random);
      const double spread = GroupSpread(others, spreads);
      double others_weight = 0;
      for (const int other : others) others_weight += weight(other);
      for (size_t node = 0; node < nodes; ++node) {
        degrees_[node] += (weight(node) + others_weight) *
                          Conductance(spreads[node], spread, spreads[node] + spread);
      }
    }
    for (double& degree : degrees_) degree /= all_weights * static_cast<double>(draws);
  }

  void SampleGroups(const Graph& graph, std::span<const double> weights) {
    estimated_ = true;
    const size_t nodes = graph.size();
    const size_t tau = groups_.tau;
    // Building G takes tau products for each member of a group. In a large graph nearly every
    // product is a new entry, so there the budget is lower.
    const size_t products = nodes > 4000 ? 30'000'000 : 300'000'000;
    const size_t members = std::min(kMostMembersListed, products / tau) / tau * tau;
    if (members < 50 * nodes) return;
    GroupSampler sampler = GroupSampler::ByWeight(graph, static_cast<int>(tau), weights).value();
    Random random(1);
    groups_.members.resize(members);
    sampler.DrawMany(random, groups_.members);
    if (!NodeLeftOut(groups_, graph.size())) probability_ = WeighGroups(groups_, {});
  }

  std::span<const Constants> floored_;
  // G is given either by these two or by `degrees_`. If both are empty, it is unknown.
  Groups groups_;
  std::vector<double> probability_;
  std::vector<double> degrees_;
  bool estimated_ = false;
};

// Returns the groups and their probabilities, and for a semidefinite rule what its solver found.
// `value` and `bound` are rates here. Assess inverts them at its end under `radius`.
absl::StatusOr<Assessment> Choose(const Graph& graph, int tau, const Rule& rule,
                                  std::span<const Constants> floored, const Options& options) {
  if (rule.kind != Kind::kPower) {
    EK_ASSIGN_OR_RETURN(Optimum optimum, Optimise(graph, tau, rule.kind, floored, options));
    return Assessment{.groups = std::move(optimum.groups),
                      .probability = std::move(optimum.probability),
                      .value = optimum.rate.value,
                      .bound = optimum.bound,
                      .estimated = !optimum.rate.converged,
                      .sampled = optimum.sampled,
                      .first_order = optimum.first_order};
  }
  EK_RETURN_IF_ERROR(PathSampler::Make(graph, tau).status());
  std::vector<double> weights = PowerWeights(floored, rule.power);
  if (std::optional<Groups> groups = ListGroups(graph, tau)) {
    EK_RETURN_IF_ERROR(CheckJoined(*groups, graph.size(), options.names));
    std::vector<double> probability = WeighGroups(*groups, weights);
    return Assessment{.groups = *std::move(groups), .probability = std::move(probability)};
  }
  weights.resize(graph.size(), 1);
  Normalise(weights);
  return Assessment{.groups = {.tau = static_cast<size_t>(tau)}, .probability = std::move(weights)};
}

}  // namespace

absl::StatusOr<Assessment> Assess(const Graph& graph, int tau, const Rule& rule,
                                  std::span<const Constants> agents, const Options& options) {
  const std::vector<Constants> floored = Floored(agents);
  EK_ASSIGN_OR_RETURN(Assessment found, Choose(graph, tau, rule, floored, options));
  const bool by_power = rule.kind == Kind::kPower;
  const Kind criterion = by_power ? Kind::kSpectral : rule.kind;
  MeanMatrix own = by_power ? MeanMatrix(floored, graph, found.groups, rule.power)
                            : MeanMatrix(floored, found.groups, found.probability);
  if (by_power) found.value = own.Rate(criterion, options);
  found.lambda2 = criterion == Kind::kSpectral ? found.value : own.Rate(Kind::kSpectral, options);
  found.convexity = criterion == Kind::kStrong ? found.value : own.Rate(Kind::kStrong, options);
  found.estimated |= own.estimated();

  if (rule.uniform()) {
    found.gain = 1;
  } else if (found.value) {
    MeanMatrix uniform(floored, graph,
                       found.sampled ? Groups{.tau = found.groups.tau} : found.groups, 0);
    const double rate = uniform.Rate(criterion, options).value_or(0);
    if (rate > 0) found.gain = *found.value / rate;
    found.estimated |= uniform.estimated();
  }
  if (found.bound) found.gap = 1 - *found.value / *found.bound;
  if (criterion == Kind::kRadius) {
    for (std::optional<double>* rate : {&found.value, &found.bound}) {
      *rate = rate->value_or(0) > 0 ? std::optional(1 / **rate) : std::nullopt;
    }
  }
  return found;
}

}  // namespace evenkeel::math::design
