// One Program's part in the predictor-corrector method of Mehrotra, "On the implementation of a
// primal-dual interior point method" (1992). Programs meet only in the balance of each period, so
// the auctioneer needs nothing of them but sums and maxima.
//
// A *product* is a variable's distance from one of its limits, times that limit's multiplier. All
// these complementarity products are zero at the optimum, and the method drives them there
// together. One step is Advance, Predict and Correct, each of which answers one sweep.

#ifndef EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_
#define EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/allocation/band.h"
#include "solver/allocation/program.h"
#include "solver/allocation/simd.h"

namespace evenkeel::math {

// The iterate of one program. Each operation adds its results to the sums that it is given, so that
// many barriers can fill one tally.
class Barrier {
 public:
  // Variables of one stage with the same column and form, at most one from each period. A lane
  // without a variable has no weight and no multipliers. Fields that not every pass reads are kept
  // in other lists, since memory bandwidth limits the speed of a large problem.
  struct Blocking {
    double primal = 0;
    double dual = 0;
  };

  // What Advance reports of the new iterate.
  struct Linearised {
    double products = 0;
    // What smooth costs may still gain, because they bent away from their last model.
    double lag = 0;
    double cost = 0;
    // For each period: the supply after a whole step at the same price, and the size of the terms
    // on the diagonal of `response`. `response` is the derivative of the supply by the price, as a
    // lower triangle.
    std::span<double> supply;
    std::span<double> sizes;
    std::span<double> response;
  };

  // What Predict reports of the step towards products of zero.
  struct Predicted {
    Blocking blocking;
    // After steps of p and d, the products have grown by p * primal + d * dual + p * d * both.
    double primal = 0;
    double dual = 0;
    double both = 0;
    // The change of supply for one unit of `centre` and of `bend` in Correct.
    std::span<double> centred;
    std::span<double> bent;
  };

  // What Review reports: how near the iterate is to the program's optimum at the present price.
  struct Assessment {
    double cost = 0;
    double penalty = 0;
    // How far cost and penalty are above their least at the present multipliers.
    double regret = 0;
    // The sum of the magnitudes of the equations' residuals, and the residuals' value at the
    // multipliers.
    double residual = 0;
    double residual_worth = 0;
    // Whether some variable is near a limit that is only Scale::reach.
    bool confined = false;
    std::vector<double> supply;
    // How far each period's price could fall and rise before some variable would move.
    std::vector<Interval> price_room;
  };

  // What a battery with losses does in one period.
  struct Opposed {
    size_t period = 0;
    double charge = 0;
    double discharge = 0;
    // The lesser of the two flows' limits.
    double power = 0;
  };

  // The share of a correction that stays well inside the limits.
  static double StepWithin(double blocking);

  // Starts at a price of zero, with every product equal to `product`. Here and in Correct, products
  // are multiplied by `multiplicity`, which makes a large device act like that many small ones.
  // With too little, one grid tie blocks most steps; with too much, its barrier distorts the price
  // for long.
  Barrier(const Program& program, double product, double multiplicity);

  size_t periods() const { return base_.size(); }
  // The number of products, each counted with its multiplicity.
  double count() const { return count_; }
  // The present flows of each pair in Program::opposed.
  std::vector<Opposed> opposed() const;

  // Takes these shares of the last correction, and prepares the next step.
  void Advance(double primal, double dual, Linearised& sums);
  // The step towards products of zero that goes with this change of price.
  void Predict(std::span<const double> price, Predicted& sums);
  // The step towards products of `centre`, with `bend` times the prediction's second-order term.
  void Correct(std::span<const double> price, double centre, double bend, Blocking& blocking);

  Assessment Review() const;

 private:
  enum class Form : uint8_t { kLinear, kPenalty, kQuadratic, kSmooth };

  // A step of the multipliers of both limits.
  struct Moves {
    Vec4 lower;
    Vec4 upper;
  };

  // Variables of one stage with the same column and form, at most one from each period. A lane
  // without a variable has no weight and no multipliers. What not every pass reads is kept in other
  // lists, since a large problem is as fast as its memory.
  struct Block {
    Column column;
    Form form = Form::kLinear;
    // The distances from the limits, kept apart from the value for their digits, and their
    // multipliers.
    Vec4 below = 1;
    Vec4 above = 1;
    Vec4 lower;
    Vec4 upper;
    // The cost's slope less the column's worth, and the inverse of the barrier's curvature.
    Vec4 reduced;
    Vec4 weight;
    // The last step of the value.
    Vec4 step;

    Sides sides() const { return {column.own, column.link}; }
    // The multipliers' step towards products of zero, if the value goes these shares of the way to
    // each limit.
    Moves MovesFor(const Vec4& down, const Vec4& up) const {
      return {lower * (down - 1), upper * (up - 1)};
    }
  };

  struct Terms {
    Vec4 value;
    Vec4 slope;
  };

  struct Details {
    Vec4 curvature;
    std::array<const Cost*, kLanes> smooth = {};
  };

  struct Stage {
    Vec4 price;
    Vec4 price_step;
  };

  struct Expansion {
    Vec4 cost;
    Vec4 slope;
    Vec4 curvature;
    double lag = 0;
  };

  struct Place {
    uint32_t block;
    uint32_t lane;
  };

  struct Pair {
    size_t period;
    Place charge;
    Place discharge;
  };

  bool coupled() const { return !multipliers_.empty(); }
  size_t PeriodOf(size_t stage) const { return first_ + stage * kLanes; }
  std::vector<Place> Arrange(const Program& program);
  void Initialise(const Variable& variable, Place place, double product, double size);
  void ReviewVariable(size_t stage, Place place, Assessment& assessment) const;
  Expansion ExpandSmooth(size_t index, const Vec4& worth) const;
  double SmoothBlocking(size_t index) const;

  std::vector<double> base_;
  std::vector<double> right_;
  double constant_;
  double retention_;
  double damping_;
  double multiplicity_;
  double count_;
  // The stages cover the periods that have variables, from this one on.
  size_t first_ = 0;
  // These four have one entry for each block, in the order of their stages. `details_` is empty
  // unless some cost is curved.
  std::vector<Block> blocks_;
  std::vector<Terms> terms_;
  std::vector<Moves> moves_;
  std::vector<Details> details_;
  // The variables whose low or high limit is only Scale::reach.
  std::vector<Place> cut_low_;
  std::vector<Place> cut_high_;
  std::vector<Pair> opposed_;
  // These two have one entry for each stage. `ends_` is the index after its last block.
  std::vector<Stage> stages_;
  std::vector<uint32_t> ends_;
  // These also have one entry for each stage, but are empty if the program has no equations.
  Band band_;
  std::vector<Sides> multipliers_;
  std::vector<Sides> steps_;
  std::vector<Sides> pushed_;
  std::vector<Sides> centred_;
  std::vector<Sides> bent_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_
