// How `auto` moves one link's price: an accelerated gradient step on the dual, inside a trust
// region. It needs nothing but the link's own load and stiffness.

#ifndef EVENKEEL_SOLVER_NETWORK_PRICER_H_
#define EVENKEEL_SOLVER_NETWORK_PRICER_H_

#include <algorithm>
#include <cmath>

#include "solver/allocation/certificate.h"

namespace evenkeel::math::network {

class Pricer {
 public:
  explicit Pricer(double price = 0) : price_(price), posted_(price) {}

  // The best estimate of the link's price.
  double price() const { return price_; }
  // What the flows are to answer: the estimate carried on by its momentum, and how far the next
  // step may take it.
  double posted() const { return posted_; }
  double reach() const { return reach_; }

  // The load and the stiffness are all flows' answer to posted() and reach().
  void Step(double capacity, double load, double stiffness) {
    const double excess = load - capacity;
    // Flows that fill the link at their limits must not drive its price up for a rounding error.
    const bool met = std::abs(excess) <= (stiffness == 0 ? BalanceRounding(std::abs(load)) : 0);
    const double wanted = met ? 0 : excess * std::sqrt(reach_) / stiffness;
    const double next = std::clamp(posted_ + std::clamp(wanted, -reach_, reach_), 0.0, kHighest);
    const double step = next - posted_;
    const double stride = next - price_;
    // The reach moves by powers of two, so that a settled link has nothing new to send.
    if (std::abs(wanted) >= reach_ && next > 0) {
      reach_ = std::min(2 * reach_, kHighest);
    } else if (reach_ > std::max({4 * std::abs(step), 1e-13 * next, kLeastReach})) {
      reach_ /= 2;
    }
    // The momentum starts over when the step turns against it.
    run_ = step * stride < 0 ? 0 : run_ + 1;
    posted_ = std::clamp(next + run_ / (run_ + 3) * stride, 0.0, kHighest);
    price_ = next;
  }

 private:
  static constexpr double kLeastReach = 1e-30;
  static constexpr double kHighest = 1e120;

  double price_;
  double posted_;
  double reach_ = 1;
  double run_ = 0;
};

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_PRICER_H_
