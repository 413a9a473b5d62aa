#include "solver/allocation/interior_sweeps.h"

#include <algorithm>

namespace evenkeel::math::interior {

void AddStep(const Question& question, Barrier& barrier, Tally& tally) {
  const size_t periods = barrier.periods();
  const std::span<const double> values = question.values;
  const std::span<double> sums = tally.sums;
  if (question.kind == kStart || question.kind == kAdvance) {
    Barrier::Linearised own{.supply = ListOf(sums, kSupply, periods),
                            .sizes = ListOf(sums, kSizes, periods),
                            .response = ListOf(sums, kResponse, periods)};
    const bool moves = question.kind == kAdvance;
    barrier.Advance(moves ? values[0] : 0, moves ? values[1] : 0, own);
    sums[kProducts] += own.products;
    sums[kProductCount] += barrier.count();
    sums[kLag] += own.lag;
    sums[kModelCost] += own.cost;
    return;
  }
  Barrier::Blocking blocking;
  if (question.kind == kPredict) {
    Barrier::Predicted own{.centred = sums.subspan(kPredictSums, periods),
                           .bent = sums.last(periods)};
    barrier.Predict(values, own);
    sums[kPrimalGrowth] += own.primal;
    sums[kDualGrowth] += own.dual;
    sums[kJointGrowth] += own.both;
    blocking = own.blocking;
  } else {
    barrier.Correct(values.first(periods), values[periods], values[periods + 1], blocking);
  }
  tally.maxima[kPrimalBlocking] = std::max(tally.maxima[kPrimalBlocking], blocking.primal);
  tally.maxima[kDualBlocking] = std::max(tally.maxima[kDualBlocking], blocking.dual);
}

void AddAssessment(const Barrier::Assessment& assessment, Tally& tally) {
  tally.sums[kPenalty] += assessment.penalty;
  tally.sums[kRegret] += assessment.regret;
  tally.sums[kResidual] += assessment.residual;
  tally.sums[kResidualWorth] += assessment.residual_worth;
  tally.sums[kConfined] += assessment.confined ? 1 : 0;
  const std::span<double> used = ListOf(tally.sums, kModelUsed, assessment.supply.size());
  for (size_t period = 0; period < used.size(); ++period) used[period] += assessment.supply[period];
}

}  // namespace evenkeel::math::interior
