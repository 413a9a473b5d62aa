// Turns any prices into rates that fit, and a bound. It sees only sums over flows, so it serves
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

struct Answer : Termination {
  // The cheapest rates so far that fit every link. None if there have been none.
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

  // First: give it all flows' Extent, and the flows its result for Flows::Confine, until there is
  // none. InvalidArgument if nothing bounds a log utility.
  absl::StatusOr<std::optional<std::vector<double>>> Confine(const Extent& extent);

  // Then any number of times: Begin, and give it all flows' Quote for prices() and shares() until
  // that returns true. In `pass` steps each price moves about once.
  void Begin(std::vector<double> prices, int64_t steps, int64_t pass);
  const std::vector<double>& prices() const { return prices_; }
  const std::vector<double>& shares() const { return shares_; }
  bool Take(Tally tally);

  const Answer& answer() const { return answer_; }

 private:
  std::optional<OverloadedLinks> TakeBound(const Tally& tally);
  bool Fits(const Tally& tally) const;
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
  bool even_ = false;
  int64_t patience_ = 0;
  int64_t last_gain_ = 0;
  double least_excess_ = kInfinity;
  Answer answer_;
};

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_CERTIFIER_H_
