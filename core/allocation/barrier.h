// One Program's part in Mehrotra's predictor-corrector method. Programs meet only in the balance of
// each period, so the method needs nothing of them but sums and maxima.

#ifndef EVENKEEL_CORE_ALLOCATION_BARRIER_H_
#define EVENKEEL_CORE_ALLOCATION_BARRIER_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/allocation/band.h"
#include "core/allocation/program.h"

namespace evenkeel {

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

  // The share of a correction that stays well inside the limits.
  static double StepWithin(double blocking);

  // Starts at a price of zero, with every product equal to `product`. Here and in Correct, products
  // are multiplied by `heft`, which makes a large device act like that many small ones. Without it
  // one grid tie would block most steps.
  Barrier(Program program, double product, double heft);

  const Program& program() const { return program_; }
  double heft() const { return heft_; }
  double value(size_t variable) const { return points_[variable].value; }

  // Takes these shares of the last correction, and prepares the next step.
  void Advance(double primal, double dual, Linearised& sums);
  // The step towards products of zero that goes with this change of price.
  void Predict(std::span<const double> price, Predicted& sums);
  // The step towards products of `centre`, with `bend` times the prediction's second-order term.
  void Correct(std::span<const double> price, double centre, double bend, Blocking& blocking);

  Standing Review() const;

 private:
  struct Point {
    double value = 0;
    // The distances from the limits, kept apart from the value for their digits, and their
    // multipliers.
    double below = 0;
    double above = 0;
    double lower = 0;
    double upper = 0;
    // The cost's slope less the column's worth, and the inverse of the barrier's curvature.
    double reduced = 0;
    double weight = 0;
    // The last step of the value and the multipliers.
    double step = 0;
    double lower_step = 0;
    double upper_step = 0;
  };

  Program program_;
  Band band_;
  double heft_;
  std::vector<Point> points_;
  // For each period.
  std::vector<Column> multipliers_;
  std::vector<Column> steps_;
  std::vector<Column> pushed_;
  std::vector<Column> centred_;
  std::vector<Column> bent_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_ALLOCATION_BARRIER_H_
