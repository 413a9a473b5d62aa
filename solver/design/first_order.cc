#include "solver/design/first_order.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "solver/design/lbfgs.h"
#include "solver/random.h"

namespace evenkeel::math::design {
namespace {

// Work is counted in numbers read from memory. A billion take about a second.
constexpr int64_t kCheapWork = 1'000'000'000;
constexpr int64_t kMostWork = 100'000'000'000;
constexpr int kHighestPower = 16;
constexpr int kStepsPerRound = 40;
constexpr size_t kMostCoordinates = 4'000'000;

// Returns the dimension of the embedding. Too few dimensions leave a gap that no step can close,
// and a complete graph needs all nodes - 1 of them.
size_t Dimensions(size_t nodes, size_t groups) {
  const auto for_size = static_cast<size_t>(0.8 * std::pow(nodes, 0.4));
  const size_t wanted = std::max({size_t{24}, for_size, 3 * groups / nodes});
  return std::min({wanted, nodes - 1, std::max<size_t>(4, kMostCoordinates / nodes)});
}

// The embedding, and its optimisation for given multipliers.
class LowRankDual {
 public:
  LowRankDual(const Program& program, const std::function<bool()>& keep_going)
      : program_(program), keep_going_(keep_going), shares_(program.groups().size()) {
    const size_t nodes = program.nodes();
    embedding_.resize(nodes * Dimensions(nodes, shares_.size()));
    Random random(1);
    for (double& coordinate : embedding_) coordinate = random.Uniform(-1, 1);
    program.Centre(embedding_);
  }

  // Returns the gap to aim for, given the one that is needed. It aims higher while little work has
  // been spent.
  double TargetGap(double needed) const {
    return work_ < (program_.nodes() <= 200 ? 4 : 1) * kCheapWork ? kSettledGap : needed;
  }
  bool GoOn() const { return work_ < kMostWork && (!keep_going_ || keep_going_()); }
  std::span<const double> embedding() const { return embedding_; }
  // The probabilities and the metric that go with the present embedding.
  std::span<const double> shares() const { return shares_; }
  std::span<const double> metric() const { return metric_; }
  // The mean energy under those probabilities, divided by the extent. Their rate is at most this.
  double quotient() const { return quotient_; }

  // Takes up to `steps` steps of L-BFGS on the power mean. `power` must be a power of two.
  void Minimise(std::span<const double> multipliers, int power, int steps) {
    multipliers_ = multipliers;
    power_ = power;
    Laplacian mean(program_.groups(), multipliers, program_.spreads());
    const std::vector<double> degrees = mean.Diagonal();
    if (!mixes_slowly_) mixes_slowly_ = MixesSlowly(mean, degrees);
    const bool factored = *mixes_slowly_ && mean.Factor();
    const size_t rank = embedding_.size() / degrees.size();
    const auto precondition = [&](std::span<double> vector) {
      if (factored) {
        mean.Solve(vector);
        work_ += 40 * std::ssize(vector);
      } else {
        for (size_t node = 0; node < degrees.size(); ++node) {
          const double scale = 1 / degrees[node];
          for (double& entry : vector.subspan(node * rank, rank)) entry *= scale;
        }
      }
      program_.Centre(vector);
    };
    MinimiseByLbfgs(
        {std::bind_front(&LowRankDual::Evaluate, this), precondition, [this] { return GoOn(); }},
        steps, embedding_);
    program_.Centre(embedding_);
    std::vector<double> gradient(embedding_.size());
    Evaluate(embedding_, gradient);
  }

 private:
  // Whether the graph mixes so slowly that preconditioning with a factorisation of G is worth its
  // cost.
  static bool MixesSlowly(Laplacian& mean, std::span<const double> degrees) {
    return mean.Factor() && mean.Least(degrees, 0.1).value < 0.02;
  }

  // Returns the objective, log(power mean / extent), and sets its gradient.
  double Evaluate(std::span<const double> embedding, std::span<double> gradient) {
    const size_t rank = embedding.size() / program_.nodes();
    work_ += static_cast<int64_t>(program_.groups().members.size() * (2 * rank + 10) +
                                  10 * embedding.size() + 1000);
    program_.Energies(embedding, shares_);
    const double largest = std::ranges::max(shares_);
    double sum = 0;
    double mass = 0;
    for (size_t group = 0; group < shares_.size(); ++group) {
      const double energy = shares_[group] / largest;
      double share = multipliers_[group];
      // Repeated squaring gives energy^(power - 1). The floor keeps the product from becoming
      // subnormal, which would be slow.
      double square = std::max(energy, 1e-6);
      for (int done = 1; done < power_; done *= 2, square *= square) share *= square;
      shares_[group] = share;
      mass += share;
      sum += share * energy;
    }
    for (double& share : shares_) share /= mass;
    const double extent = program_.Extent(embedding, metric_);
    const double mean_energy = largest * sum / mass;
    quotient_ = mean_energy / extent;
    for (size_t node = 0; node < metric_.size(); ++node) {
      const double push = -quotient_ * metric_[node];
      for (size_t i = node * rank; i < (node + 1) * rank; ++i) gradient[i] = push * embedding[i];
    }
    program_.AddProduct(embedding, shares_, gradient);
    const double scale = 2 / mean_energy;
    for (double& entry : gradient) entry *= scale;
    program_.Centre(gradient);
    return std::log(sum) / power_ + std::log(largest / extent);
  }

  const Program& program_;
  const std::function<bool()>& keep_going_;
  std::span<const double> multipliers_;
  int power_ = 1;
  std::optional<bool> mixes_slowly_;
  std::vector<double> embedding_;
  std::vector<double> shares_;
  std::vector<double> metric_;
  double quotient_ = 0;
  int64_t work_ = 0;
};

}  // namespace

void SolveByFirstOrder(const Program& program, double gap, const std::function<bool()>& keep_going,
                       Incumbent& incumbent) {
  const std::vector<double> balanced = program.Balanced();
  std::vector<double> multipliers = balanced;
  LowRankDual dual(program, keep_going);
  for (int round = 0; incumbent.gap() > dual.TargetGap(gap) && dual.GoOn(); ++round) {
    dual.Minimise(multipliers, std::min(2 << std::min(round, 8), kHighestPower),
                  kStepsPerRound + 2 * round);
    if (!std::isnormal(dual.quotient())) break;
    incumbent.bound = std::min(incumbent.bound, program.Bound(dual.embedding()));
    // Blending in a little of the starting probabilities lets a group come back that an early round
    // has dropped.
    const double blend = std::clamp(incumbent.gap(), kSettledGap, 0.1) / 10;
    for (size_t group = 0; group < multipliers.size(); ++group) {
      multipliers[group] = (1 - blend) * dual.shares()[group] + blend * balanced[group];
    }
    program.Propose(multipliers, dual.metric(), incumbent.gap() / 30, incumbent);
  }
}

Eigenvalue RateOf(const Program& program, std::span<const double> probability,
                  const std::function<bool()>& keep_going) {
  Incumbent incumbent;
  program.Propose(probability, program.weights(), 1e-8, incumbent);
  if (!program.free_metric()) return incumbent.rate;
  // With a power of 1, the quotient is an upper bound on the rate of these probabilities under any
  // metric.
  LowRankDual dual(program, keep_going);
  for (int round = 0; round < 100 && incumbent.gap() > dual.TargetGap(0.01) && dual.GoOn();
       ++round) {
    dual.Minimise(probability, 1, 2 * kStepsPerRound);
    if (!std::isnormal(dual.quotient())) break;
    incumbent.bound = dual.quotient();
    program.Propose(probability, dual.metric(), incumbent.gap() / 30, incumbent);
  }
  return incumbent.rate;
}

}  // namespace evenkeel::math::design
