// The best model for one agent's rows and their share of the penalty, under its edges' pull.

#ifndef EVENKEEL_CORE_CONSENSUS_LOCAL_FIT_H_
#define EVENKEEL_CORE_CONSENSUS_LOCAL_FIT_H_

#include <span>
#include <vector>

#include "core/consensus/shard.h"

namespace evenkeel::consensus {

// It minimises the summed loss + rows * penalty + sum_j weight_j * (model_j - target_j)^2 / 2, by
// Newton steps that are each found by coordinate descent. It goes on from its last answer.
class LocalFit {
 public:
  // `shard` outlives it.
  explicit LocalFit(const Shard& shard);

  const std::vector<double>& model() const { return model_; }

  // Goes most of the way, in a bounded number of passes over the rows. Returns the energy of its
  // last pass, the sum of curvature * change^2, which is zero only at the minimum.
  double Improve(std::span<const double> weights, std::span<const double> targets);

 private:
  const Penalty& PenaltyOf(size_t coordinate) const;
  // Moves `next_` to the least of the quadratic model, and `shifts_` to the change in predictions.
  double Descend(std::span<const double> weights, std::span<const double> targets);
  // The share of the way to `next_` that lowers the objective.
  double SafeShare(std::span<const double> weights, std::span<const double> targets) const;

  const Shard& shard_;
  Penalty penalty_;
  Penalty none_;
  std::vector<double> model_;
  std::vector<double> next_;
  // One a row.
  std::vector<double> predictions_;
  std::vector<double> shifts_;
  std::vector<double> slopes_;
  std::vector<double> curvatures_;
};

}  // namespace evenkeel::consensus

#endif  // EVENKEEL_CORE_CONSENSUS_LOCAL_FIT_H_
