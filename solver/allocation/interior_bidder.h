// One agent's side of a clearing of coupled periods. Every agent takes part in this way, whether or
// not its own device has a coupling.

#ifndef EVENKEEL_SOLVER_ALLOCATION_INTERIOR_BIDDER_H_
#define EVENKEEL_SOLVER_ALLOCATION_INTERIOR_BIDDER_H_

#include <optional>
#include <vector>

#include "solver/allocation/barrier.h"
#include "solver/allocation/clearing.h"

namespace evenkeel::math {

class InteriorBidder {
 public:
  // `device` must outlive it.
  InteriorBidder(const Device& device, const Market& market) : device_(&device), market_(market) {}

  // Adds to a tally shaped as interior::EmptyTally. False if the question is malformed.
  [[nodiscard]] bool AddAnswer(const Question& question, Tally& tally);
  // See Bidder::Target.
  std::optional<std::vector<double>> Target(const Question& award) const;
  // What it would supply if the clearing ended now, with no regard to its limits.
  std::vector<double> Supply() const;

 private:
  bool WellFormed(const Question& question) const;
  void AddSize(Tally& tally) const;
  double Steepest(double size) const;
  void Start(const Question& question);
  void AddReview(Tally& tally);

  const Device* device_;
  Market market_;
  std::vector<Direction> directions_;
  std::optional<Barrier> barrier_;
  // The plan that the device could follow at each review of this pass. The award names one of them.
  std::vector<std::vector<double>> plans_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_INTERIOR_BIDDER_H_
