// One Program's part in Mehrotra's predictor-corrector method. Programs meet only in the balance of
// each period, so the method needs nothing of them but sums and maxima.

#ifndef EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_
#define EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/allocation/band.h"
#include "solver/allocation/pack.h"
#include "solver/allocation/program.h"

namespace evenkeel::math {

// Each operation adds to what it is given. A "product" is a distance from a limit times its
// multiplier; all are zero at the optimum.
class Barrier {
 public:
  // The inverses of the longest steps that stay within the limits.
  struct Blocking {
    double primal = 0;
    double dual = 0;
  };

  struct Linearised {
    double products = 0;
    // What smooth costs may still gain, because they bent away from their last model.
    double lag = 0;
    double cost = 0;
    // For each period: the supply after a whole step at the same price, and the size of the terms
    // on the diagonal of `response`.
    std::span<double> supply;
    std::span<double> sizes;
    std::span<double> response;
  };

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

  struct Standing {
    double cost = 0;
    double penalty = 0;
    // How far cost and penalty are above their least at the present multipliers.
    double regret = 0;
    // The equations' residuals: their magnitudes, and their worth at the multipliers.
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
    // The lesser of their limits.
    double power = 0;
  };

  // The share of a correction that stays well inside the limits.
  static double StepWithin(double blocking);

  // Starts at a price of zero, with every product equal to `product`. Here and in Correct, products
  // are multiplied by `heft`, which makes a large device act like that many small ones. With too
  // little, one grid tie blocks most steps; with too much, its barrier distorts the price for long.
  Barrier(const Program& program, double product, double heft);

  size_t periods() const { return base_.size(); }
  // Of the products, each counted with its heft.
  double count() const { return count_; }
  // Now, for each of Program::opposed.
  std::vector<Opposed> opposed() const;

  // Takes these shares of the last correction, and prepares the next step.
  void Advance(double primal, double dual, Linearised& sums);
  // The step towards products of zero that goes with this change of price.
  void Predict(std::span<const double> price, Predicted& sums);
  // The step towards products of `centre`, with `bend` times the prediction's second-order term.
  void Correct(std::span<const double> price, double centre, double bend, Blocking& blocking);

  Standing Review() const;

 private:
  enum class Form : uint8_t { kLinear, kPenalty, kQuadratic, kSmooth };

  // A step of the multipliers of both limits.
  struct Moves {
    Pack lower;
    Pack upper;
  };

  // Variables of one stage with the same column and form, at most one from each period. A lane
  // without a variable has no weight and no multipliers. What not every pass reads is kept in other
  // lists, since a large problem is as fast as its memory.
  struct Block {
    Column column;
    Form form = Form::kLinear;
    // The distances from the limits, kept apart from the value for their digits, and their
    // multipliers.
    Pack below = 1;
    Pack above = 1;
    Pack lower;
    Pack upper;
    // The cost's slope less the column's worth, and the inverse of the barrier's curvature.
    Pack reduced;
    Pack weight;
    // The last step of the value.
    Pack step;

    Sides sides() const { return {column.own, column.link}; }
    // Towards products of zero, if the value goes these shares of the way to each limit.
    Moves MovesFor(const Pack& down, const Pack& up) const {
      return {lower * (down - 1), upper * (up - 1)};
    }
  };

  struct Terms {
    Pack value;
    Pack slope;
  };

  struct Details {
    Pack curvature;
    std::array<const Cost*, kPacked> smooth = {};
  };

  struct Stage {
    Pack price;
    Pack price_step;
  };

  struct Expansion {
    Pack cost;
    Pack slope;
    Pack curvature;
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
  size_t PeriodOf(size_t stage) const { return first_ + stage * kPacked; }
  std::vector<Place> Arrange(const Program& program);
  void Seat(const Variable& variable, Place place, double product, double size);
  void ReviewVariable(size_t stage, Place place, Standing& standing) const;
  Expansion ExpandSmooth(size_t index, const Pack& worth) const;
  double DistrustSmooth(size_t index) const;

  std::vector<double> base_;
  std::vector<double> right_;
  double constant_;
  double retention_;
  double damping_;
  double heft_;
  double count_;
  // The stages cover the periods that have variables, from this one on.
  size_t first_ = 0;
  // For each block, in the order of their stages. There are details only if a cost is curved.
  std::vector<Block> blocks_;
  std::vector<Terms> terms_;
  std::vector<Moves> moves_;
  std::vector<Details> details_;
  // The variables whose low or high limit is only Scale::reach.
  std::vector<Place> cut_low_;
  std::vector<Place> cut_high_;
  std::vector<Pair> opposed_;
  // For each stage, and where its blocks end.
  std::vector<Stage> stages_;
  std::vector<uint32_t> ends_;
  // The same, but empty without equations.
  Band band_;
  std::vector<Sides> multipliers_;
  std::vector<Sides> steps_;
  std::vector<Sides> pushed_;
  std::vector<Sides> centred_;
  std::vector<Sides> bent_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_BARRIER_H_
