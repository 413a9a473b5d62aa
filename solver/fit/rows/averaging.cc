#include "solver/fit/rows/averaging.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/base/check.h"
#include "solver/fit/rows/proportional.h"

namespace evenkeel::math::rows {

uint32_t OracleDraw(uint64_t seed, int64_t round, size_t size) {
  return Draws(seed, /*agent=*/-1, round).Below(size);
}

double MixingWeight(const Graph& graph, int a, int b) {
  return 1.0 / (1 + std::max(graph.Degree(a), graph.Degree(b)));
}

Averager::Averager(const Shard& shard, const Graph& graph, int self)
    : shard_(shard), settings_(shard.settings()), self_(self), weights_(graph.Degree(self)) {
  for (int k = 0; k < graph.Degree(self); ++k) {
    weights_[k] = MixingWeight(graph, self, graph.Neighbour(self, k));
  }
  state_.estimate = state_.previous = state_.sum = std::vector<double>(shard.size());
}

bool Averager::Restore(State state) {
  const size_t size = shard_.size();
  if (state.estimate.size() != size || state.previous.size() != size || state.sum.size() != size) {
    return false;
  }
  state_ = std::move(state);
  return true;
}

std::vector<double> Averager::State::TimeAverage() const {
  std::vector<double> average = sum;
  for (double& value : average) value /= static_cast<double>(std::max<int64_t>(round, 1));
  return average;
}

const std::vector<double>& Averager::EstimateIn(int64_t round) const {
  EK_CHECK(round == state_.round || round == state_.round - 1);
  return round == state_.round ? state_.estimate : state_.previous;
}

Random Averager::DrawsIn(int64_t round) const { return Draws(settings_.seed, self_, round); }

Offer Averager::OfferIn(int64_t round, uint32_t oracle) {
  const std::vector<double>& estimate = EstimateIn(round);
  if (settings_.method == Method::kAveragingFull) return {0, estimate};
  // Step draws its minibatch from the round's own stream, so the offer uses one derived from it.
  Random random(DrawsIn(round).Bits());
  if (settings_.method == Method::kPscdBroadcast) {
    const Sample sample = ProportionalSampler(shard_.Gradient(estimate, random)).Draw(random);
    return {sample.index, {sample.value}};
  }
  const uint32_t index =
      settings_.method == Method::kAveragingSync ? oracle : random.Below(estimate.size());
  return {index, {estimate[index]}};
}

bool Averager::Fits(const Offer& offer) const {
  const size_t count = settings_.method == Method::kAveragingFull ? shard_.size() : 1;
  return offer.values.size() == count && offer.index + count <= shard_.size();
}

void Averager::Step(const Offer& own, std::span<const Offer> offers,
                    std::span<const double> replies) {
  EK_CHECK(offers.size() == weights_.size());
  std::vector<double>& estimate = state_.estimate;
  state_.previous = estimate;
  for (size_t j = 0; j < estimate.size(); ++j) state_.sum[j] += estimate[j];
  Random random = DrawsIn(state_.round);
  const double step = 1 / (settings_.fit.penalty.l2 * static_cast<double>(++state_.round));

  if (settings_.method == Method::kPscdBroadcast) {
    // Adding in the order of the agents gives every agent the same rounding errors, so that their
    // estimates stay exactly equal.
    const int agents = static_cast<int>(offers.size()) + 1;
    for (int agent = 0; agent < agents; ++agent) {
      const Offer& offer = agent == self_ ? own : offers[agent - (agent > self_ ? 1 : 0)];
      estimate[offer.index] -= step * offer.values[0] / agents;
    }
    return;
  }
  Mix(own, offers, replies);
  const std::vector<double> gradient = shard_.Gradient(state_.previous, random);
  for (size_t j = 0; j < estimate.size(); ++j) estimate[j] -= step * gradient[j];
}

// The averaging term of equation (11). An edge mixes a coordinate once if either end has picked it.
// What one end gains the other loses, so the mixing matrix of each coordinate is doubly stochastic.
void Averager::Mix(const Offer& own, std::span<const Offer> offers,
                   std::span<const double> replies) {
  for (size_t k = 0; k < offers.size(); ++k) {
    const auto mix = [&](size_t j, double theirs) {
      state_.estimate[j] += weights_[k] * (theirs - state_.previous[j]);
    };
    const Offer& offer = offers[k];
    for (size_t at = 0; at < offer.values.size(); ++at) mix(offer.index + at, offer.values[at]);
    if (settings_.method == Method::kAveragingAsync && own.index != offer.index) {
      mix(own.index, replies[k]);
    }
  }
}

}  // namespace evenkeel::math::rows
