// The layout of the questions and tallies of a clearing of coupled periods. They travel between
// processes, which may be of different versions, so no number here may change; a new layout needs a
// new kind.

#ifndef EVENKEEL_SOLVER_ALLOCATION_INTERIOR_SWEEPS_H_
#define EVENKEEL_SOLVER_ALLOCATION_INTERIOR_SWEEPS_H_

#include <cstddef>
#include <span>

#include "solver/allocation/band.h"
#include "solver/allocation/barrier.h"
#include "solver/allocation/clearing.h"

namespace evenkeel::math::interior {

// The kinds of Question. Each comment lists the question's values.
enum Kind {
  // No values. Asks for the size of the devices' amounts.
  kSize = 16,
  // The problem's size, as the auctioneer has estimated it. The answer's one maximum is the
  // steepest cost within that size.
  kSteepest,
  // The reach, the goal price, the first product, a Hold, and the sizes of a usual device and of
  // the problem. Answered as kAdvance.
  kStart,
  // The primal step, the dual step, and whether to review the plan.
  kAdvance,
  // The change of price in each period.
  kPredict,
  // The same, then the centre and the bend.
  kCorrect,
  // The number of the review whose plan is awarded, from 0 in the last pass.
  kAward,
};

// Which periods of a battery with losses keep the direction that they have now.
enum Hold { kHoldNone, kHoldWasteful, kHoldAll };

// The sums of each tally start with single values. Lists of one value a period follow.
enum SizeSum { kNeed, kLimited, kLogLimit, kSizeSums };
enum AdvanceSum {
  kProducts,
  kProductCount,
  kLag,
  kModelCost,
  // The rest are zero without a review. These are as in Barrier::Assessment.
  kPenalty,
  kRegret,
  kResidual,
  kResidualWorth,
  kConfined,
  // These two are of the plan that the device can follow.
  kPlanCost,
  kMissed,
  // How far batteries with losses are from plans that they can follow: all of them, and those that
  // plainly charge and discharge at once.
  kOverflow,
  kWasteful,
  kAdvanceSums,
};
enum AdvanceList { kSupply, kSizes, kModelUsed, kPlanUsed, kMagnitude, kResponse };
enum PredictSum { kPrimalGrowth, kDualGrowth, kJointGrowth, kPredictSums };
// The maxima of kPredict and kCorrect. Those of kAdvance are the inverses of each period's
// Assessment::price_room, down and then up.
enum Maximum { kPrimalBlocking, kDualBlocking, kBlockings };

// One pass, from a kStart on, has no more reviews than this.
inline constexpr int kMostReviews = 120;

// The answer of no agent at all.
inline Tally EmptyTally(int kind, size_t periods) {
  const auto zeros = [](size_t sums, size_t maxima) {
    return Tally{std::vector<double>(sums), std::vector<double>(maxima)};
  };
  if (kind == kSize) return zeros(kSizeSums, 0);
  if (kind == kSteepest) return zeros(0, 1);
  if (kind == kPredict) return zeros(kPredictSums + 2 * periods, kBlockings);
  if (kind == kCorrect) return zeros(0, kBlockings);
  return zeros(kAdvanceSums + kResponse * periods + Triangle(periods), 2 * periods);
}

template <typename Sums>
auto ListOf(Sums& sums, AdvanceList list, size_t periods) {
  return std::span(sums).subspan(kAdvanceSums + list * periods,
                                 list == kResponse ? Triangle(periods) : periods);
}

// Adds the barrier's answer to a well-formed question from kStart to kCorrect, without the review.
void AddStep(const Question& question, Barrier& barrier, Tally& tally);
// Adds the part of a review that concerns the program.
void AddAssessment(const Barrier::Assessment& assessment, Tally& tally);

inline bool AsksReview(const Question& question) {
  return question.kind == kAdvance && question.values[2] != 0;
}

}  // namespace evenkeel::math::interior

#endif  // EVENKEEL_SOLVER_ALLOCATION_INTERIOR_SWEEPS_H_
