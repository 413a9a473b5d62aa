#include "solver/fit/rows/edge.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/base/check.h"

namespace evenkeel::math::rows {
namespace {

// The share of the residual that a move carries. Any value under 1 converges, but at 1 the targets
// could oscillate for ever.
constexpr double kRelaxation = 0.95;
// A move may leave out this share of the unrest, which would take many coordinates and gain little.
constexpr double kOmittedShare = 0.05;
// This many coordinates cost about as many bytes as an envelope, so it is not worth sending fewer.
constexpr size_t kFewCoordinates = 16;
// The Edge::progress at which the stiffness is first tuned.
constexpr double kFirstTuning = 2.5;
constexpr int kTopLevel = 127;
constexpr int kNotchesToDouble = 4;
constexpr int kMostNotchesAtOnce = 8;
constexpr int kMostNotch = 120;

// Returns how far the other end's target is from where a full move would put it, which is the
// reflection of this end's target in the estimate.
double EdgeResidual(const Edge& edge, std::span<const double> estimate, size_t j) {
  return 2 * estimate[j] - edge.own[j] - edge.theirs[j];
}

// Fills `drawn` with the coordinates of a move, in ascending order. Returns the share of the unrest
// that they hold.
double DrawCoordinates(const Edge& edge, std::span<const double> estimate, size_t most,
                       Random& random, std::vector<uint32_t>& drawn) {
  // Taking the largest of weight / an exponential draw samples without repeats (Efraimidis and
  // Spirakis). The weight is the residual's fourth power, which needs fewer bytes to converge than
  // its square does. The key is the fourth root of that quotient.
  std::vector<std::pair<double, uint32_t>> order;
  double total = 0;
  for (uint32_t j = 0; j < estimate.size(); ++j) {
    const double residual = std::abs(EdgeResidual(edge, estimate, j));
    total += residual * residual;
    if (residual > 0) order.emplace_back(residual / std::sqrt(std::sqrt(random.Exponential(1))), j);
  }
  std::ranges::make_heap(order);
  double held = 0;
  while (!order.empty() && drawn.size() < most &&
         (drawn.size() < kFewCoordinates || held < (1 - kOmittedShare) * total)) {
    std::ranges::pop_heap(order);
    drawn.push_back(order.back().second);
    order.pop_back();
    held += std::pow(EdgeResidual(edge, estimate, drawn.back()), 2);
  }
  // From half of the coordinates on, sending all of them costs no more, since they then need no
  // indices.
  if (most >= estimate.size() && 2 * drawn.size() >= estimate.size()) {
    for (const auto& [key, j] : order) drawn.push_back(j);
    held = total;
  }
  std::ranges::sort(drawn);
  return total > 0 ? held / total : 0;
}

void Shift(const Move& move, std::vector<double>& target) {
  for (size_t k = 0; k < move.indices.size(); ++k) {
    target[move.indices[k]] += static_cast<double>(move.unit) * move.levels[k];
  }
}

// Rescales the difference of the targets along with the stiffness, so that the agreed model and the
// correction term stay as they are.
void ChangeStiffness(int notches, Edge& edge) {
  if (notches == 0) return;
  edge.notch += notches;
  const double ratio = std::exp2(-static_cast<double>(notches) / kNotchesToDouble);
  for (size_t j = 0; j < edge.own.size(); ++j) {
    const double mean = (edge.own[j] + edge.theirs[j]) / 2;
    const double half = ratio * (edge.own[j] - edge.theirs[j]) / 2;
    edge.own[j] = mean + half;
    edge.theirs[j] = mean - half;
  }
}

// Returns the notches by which to change the stiffness. If the stiffness is too low, the correction
// term converges slowly while the model stands still, and if it is too high it is the other way
// round. So this moves towards the stiffness at which both would have gone equally far since the
// last tuning, as PDLP does with its primal weight (Applegate and others, 2021). Single estimates
// swing between too high and too low, so the stiffness follows their running mean.
int BalancingNotches(const Edge& edge) {
  const size_t size = edge.own.size();
  double model = 0;
  double correction = 0;
  for (size_t j = 0; j < size; ++j) {
    const double own = edge.own[j] - edge.marks[j];
    const double theirs = edge.theirs[j] - edge.marks[size + j];
    model += (own + theirs) * (own + theirs);
    correction += (own - theirs) * (own - theirs);
  }
  if (model == 0 && correction == 0) return 0;
  const double wanted = kNotchesToDouble * std::log2(correction / model) / (2 * (1 + edge.tunings));
  const double least = std::max(-kMostNotchesAtOnce, -kMostNotch - edge.notch);
  const double most = std::min(kMostNotchesAtOnce, kMostNotch - edge.notch);
  return std::isnan(wanted) ? 0 : static_cast<int>(std::round(std::clamp(wanted, least, most)));
}

}  // namespace

double Edge::Stiffness() const { return std::exp2(static_cast<double>(notch) / kNotchesToDouble); }

double Edge::Unrest(std::span<const double> estimate) const {
  double sum = 0;
  for (size_t j = 0; j < estimate.size(); ++j) sum += std::pow(EdgeResidual(*this, estimate, j), 2);
  return Stiffness() * sum;
}

Move Edge::Make(std::span<const double> estimate, size_t most, Random& random) {
  EK_CHECK(MyTurn() && estimate.size() == own.size());
  std::vector<uint32_t> drawn;
  progress += DrawCoordinates(*this, estimate, most, random, drawn);
  double largest = 0;
  for (const uint32_t j : drawn)
    largest = std::max(largest, std::abs(EdgeResidual(*this, estimate, j)));
  Move move;
  move.unit = static_cast<float>(kRelaxation * largest / kTopLevel);
  if (!std::isnormal(move.unit)) {
    move.unit = 0;
    drawn.clear();
  }
  for (const uint32_t j : drawn) {
    const auto level = std::lround(kRelaxation * EdgeResidual(*this, estimate, j) / move.unit);
    if (level == 0) continue;
    move.indices.push_back(j);
    move.levels.push_back(static_cast<int8_t>(level));
  }
  Shift(move, theirs);
  ++moves;
  // Tunings become ever rarer, because convergence is guaranteed only for a stiffness that stays
  // fixed, and then for any.
  if (opens && progress >= kFirstTuning + tunings) {
    move.notches = BalancingNotches(*this);
    ChangeStiffness(move.notches, *this);
    std::ranges::copy(theirs, std::ranges::copy(own, marks.begin()).out);
    ++tunings;
    progress = 0;
  }
  return move;
}

bool Edge::Take(const Move& move) {
  if (MyTurn() || move.indices.size() != move.levels.size() || !std::isfinite(move.unit) ||
      std::ranges::any_of(move.indices, [&](uint32_t j) { return j >= own.size(); }) ||
      move.notches < -kMostNotch - notch || move.notches > kMostNotch - notch) {
    return false;
  }
  Shift(move, own);
  ChangeStiffness(move.notches, *this);
  ++moves;
  return true;
}

}  // namespace evenkeel::math::rows
