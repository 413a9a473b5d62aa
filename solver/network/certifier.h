// Measures a network's prices. From any prices it gets a lower bound, and rates that fit every
// link, by taking flows back towards their refuges. It sees only sums over flows, so it serves
// `solve` and a cluster's coordinator alike.

#ifndef EVENKEEL_SOLVER_NETWORK_CERTIFIER_H_
#define EVENKEEL_SOLVER_NETWORK_CERTIFIER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/allocation/certificate.h"
#include "solver/network/flows.h"
#include "solver/termination.h"

namespace evenkeel::math::network {

// The best that has been found so far. It has no outcome while there is more to do.
struct Answer : Termination {
  // The cheapest rates so far that fit every link, if there have been any.
  std::optional<Tally> plan;
  // The highest bound so far, and the prices that prove it.
  double bound = -kInfinity;
  std::vector<double> prices;
  int64_t steps = 0;
};

class Certifier {
 public:
  Certifier(std::vector<std::string> names, std::vector<double> capacities, double tolerance,
            int64_t max_steps);

  // The first phase, which bounds every rate. Call it with the Extent of all flows, pass the
  // headroom that it returns to Flows::Confine, and repeat until it returns none. The answer has an
  // outcome then if the limits alone overload a link. InvalidArgument if nothing bounds a log
  // utility.
  absl::StatusOr<std::optional<std::vector<double>>> Confine(const Extent& extent);

  // The second phase, which is repeated until the answer has an outcome. Call Begin with the prices
  // after `steps` in all, of which `pass` move each price about once. Then call Take with all
  // flows' Quote for prices() and shares(), until it returns true.
  void Begin(std::vector<double> prices, int64_t steps, int64_t pass);
  const std::vector<double>& prices() const { return prices_; }
  const std::vector<double>& shares() const { return shares_; }
  bool Take(Tally tally);

  const Answer& answer() const { return answer_; }

 private:
  // Updates the bound. Returns a proof if the prices show that no rates fit.
  std::optional<OverloadedLinks> TakeBound(const Tally& tally);
  bool Fits(const Tally& tally) const;
  // For each link, how much of the way from their refuges its flows may keep.
  std::vector<double> SharesFor(const Tally& tally) const;
  void Conclude();
  // Names the links that make up most of a proof that nothing fits.
  OverloadedLinks Culprits(const Tally& tally) const;

  std::vector<std::string> names_;
  std::vector<double> capacities_;
  double tolerance_;
  int64_t max_steps_;
  std::vector<double> refuge_;
  int passes_ = 0;

  std::vector<double> prices_;
  std::vector<double> shares_;
  // Whether all links' shares have been made equal, which is the last resort.
  bool even_ = false;
  int64_t patience_ = 0;
  // The steps at which the plan, the bound or the overload last improved.
  int64_t last_gain_ = 0;
  double least_excess_ = kInfinity;
  Answer answer_;
};

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_CERTIFIER_H_
