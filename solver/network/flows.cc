#include "solver/network/flows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/allocation/offer.h"

namespace evenkeel::math::network {
namespace {

// A limit that a link implies is set this much wider, so that it never binds in the link's place
// and takes its price.
constexpr double kLeeway = 1.0625;
// A flow without a limit is taken to stay within this many times its present rate, in the proof
// that no rates fit.
constexpr double kFarthest = 1e6;

double Along(const Flow& flow, std::span<const double> prices) {
  double sum = 0;
  for (const Hop& hop : flow.route) sum += hop.coefficient * prices[hop.link];
  return sum;
}

double RefugeOf(const Flow& flow) {
  const auto loads = [](const Hop& hop) { return hop.coefficient > 0; };
  const Curve& curve = flow.curve;
  if (std::isfinite(curve.min) && std::ranges::all_of(flow.route, loads)) return curve.min;
  if (std::isfinite(curve.max) && std::ranges::none_of(flow.route, loads)) return curve.max;
  return std::clamp(0.0, curve.min, curve.max);
}

// The most that the rate changes for one unit of price, while it stays at or below `rate`.
double SensitivityUpTo(const Cost& cost, double rate) {
  const auto* softplus = std::get_if<Softplus>(&cost);
  return 1 / (softplus != nullptr ? softplus->a : Curvature(cost, rate));
}

}  // namespace

Flows::Flows(std::vector<Flow> flows, size_t links) : flows_(std::move(flows)), links_(links) {
  refuges_.reserve(flows_.size());
  for (Flow& flow : flows_) {
    Curve& curve = flow.curve;
    if (curve.min <= -kNoLimit) curve.min = -kInfinity;
    if (curve.max >= kNoLimit) curve.max = kInfinity;
    if (std::holds_alternative<LogUtility>(curve.cost)) curve.min = std::max(curve.min, 0.0);
    refuges_.push_back(RefugeOf(flow));
  }
}

Extent Flows::Measure() const {
  Extent extent{.least = std::vector<double>(links_), .refuge = std::vector<double>(links_)};
  for (size_t j = 0; j < flows_.size(); ++j) {
    const Curve& curve = flows_[j].curve;
    for (const auto& [link, coefficient] : flows_[j].route) {
      extent.least[link] += coefficient * (coefficient > 0 ? curve.min : curve.max);
      extent.refuge[link] += coefficient * refuges_[j];
    }
    if (!std::holds_alternative<LogUtility>(curve.cost)) continue;
    if (std::isinf(curve.max)) extent.unlimited = flows_[j].name;
    if (curve.max <= 0) extent.starved = flows_[j].name;
  }
  return extent;
}

void Flows::Confine(std::span<const double> headroom) {
  for (size_t j = 0; j < flows_.size(); ++j) {
    Curve& curve = flows_[j].curve;
    const Interval was{curve.min, curve.max};
    for (const auto& [link, coefficient] : flows_[j].route) {
      if (std::isinf(headroom[link])) continue;
      const double room = kLeeway * std::max(headroom[link], 0.0) / coefficient;
      if (coefficient > 0) curve.max = std::min(curve.max, std::max(was.low + room, curve.min));
      if (coefficient < 0) curve.min = std::max(curve.min, std::min(was.high + room, curve.max));
    }
    refuges_[j] = RefugeOf(flows_[j]);
  }
}

double Flows::RateAt(size_t flow, double price) const {
  const Curve& curve = flows_[flow].curve;
  if (curve.min == curve.max) return curve.min;
  double rate = 0;
  if (const auto* log = std::get_if<LogUtility>(&curve.cost)) {
    rate = price > 0 ? log->weight / price : kInfinity;
  } else if (const auto* quadratic = std::get_if<Quadratic>(&curve.cost)) {
    rate = WhereSlopeIs(*quadratic, -price);
  } else {
    rate = WhereSlopeIs(std::get<Softplus>(curve.cost), -price);
  }
  return Clamp(rate, {curve.min, curve.max});
}

double Flows::Sensitivity(size_t flow) const {
  const Curve& curve = flows_[flow].curve;
  return curve.min == curve.max ? 0 : SensitivityUpTo(curve.cost, curve.max);
}

void Flows::Respond(std::span<const double> prices, std::span<const double> reach,
                    Demand& demand) const {
  demand.load.assign(links_, 0);
  demand.stiffness.assign(links_, 0);
  for (size_t j = 0; j < flows_.size(); ++j) {
    const Flow& flow = flows_[j];
    const double price = Along(flow, prices);
    const double rate = RateAt(j, price);
    for (const Hop& hop : flow.route) demand.load[hop.link] += hop.coefficient * rate;
    if (reach.empty()) continue;
    double swing = 0;
    double roots = 0;
    for (const Hop& hop : flow.route) {
      swing += std::abs(hop.coefficient) * reach[hop.link];
      roots += std::abs(hop.coefficient) * std::sqrt(reach[hop.link]);
    }
    // A flow that stays at a limit resists no step.
    const double most = RateAt(j, price - swing);
    if (most == flow.curve.min || RateAt(j, price + swing) == flow.curve.max) continue;
    // Cauchy-Schwarz, with weights that leave most of the room to the prices that are on the move.
    const double stiffness = SensitivityUpTo(flow.curve.cost, most) * roots;
    for (const Hop& hop : flow.route) {
      demand.stiffness[hop.link] += std::abs(hop.coefficient) * stiffness;
    }
  }
}

Tally Flows::Quote(std::span<const double> prices, std::span<const double> shares) const {
  Tally tally{.load = std::vector<double>(links_), .magnitude = std::vector<double>(links_)};
  tally.rates.reserve(flows_.size());
  for (size_t j = 0; j < flows_.size(); ++j) {
    const Flow& flow = flows_[j];
    const double price = Along(flow, prices);
    double rate = RateAt(j, price);
    tally.dual += Value(flow.curve.cost, rate) + price * rate;
    const double cheapest = price > 0 ? flow.curve.min : flow.curve.max;
    tally.least_bill += std::isfinite(cheapest)
                            ? price * cheapest
                            : price * rate - std::abs(price) * kFarthest * (std::abs(rate) + 1);
    double share = 1;
    for (const Hop& hop : flow.route)
      share = std::min(share, shares.empty() ? 1 : shares[hop.link]);
    if (share < 1) rate = refuges_[j] + share * (rate - refuges_[j]);
    for (const Hop& hop : flow.route) {
      tally.load[hop.link] += hop.coefficient * rate;
      tally.magnitude[hop.link] += std::abs(hop.coefficient * rate);
    }
    tally.cost += Value(flow.curve.cost, rate);
    tally.rates.push_back(rate);
  }
  return tally;
}

}  // namespace evenkeel::math::network
