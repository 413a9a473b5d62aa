// The search for the price at which supply meets an amount, in one period. It only chooses prices
// and reads sums, so the same search serves one process and a cluster.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PRICE_SEARCH_H_
#define EVENKEEL_SOLVER_ALLOCATION_PRICE_SEARCH_H_

#include <optional>
#include <span>

#include "absl/container/inlined_vector.h"
#include "solver/allocation/device.h"
#include "solver/allocation/supply.h"

namespace evenkeel::math {

// The result of clearing one period.
struct Cleared {
  Award award;
  // The marginal cost of one more unit, or of the last one where there is no more.
  double price = 0;
  // False if the limits cannot meet the amount.
  bool met = true;
};

// Keeps a bracket around the price. Each sweep asks for the supply at several prices:
//   - the kinks next to the bracket's ends, which finds ties exactly;
//   - Newton and secant steps, which converge fast where supply is smooth;
//   - three prices that cut the doubles in the bracket into quarters, so that 32 sweeps always
//     suffice.
class PriceSearch {
 public:
  static constexpr int kMostPrices = 9;
  static constexpr int kMostSweeps = 36;
  // No price is asked beyond this, so that products of prices and amounts stay finite.
  static constexpr double kLargestPrice = 1e100;

  using Prices = absl::InlinedVector<double, kMostPrices>;

  // `range` must be bounded under `sense`.
  PriceSearch(Sense sense, double amount, const PriceRange& range);

  // The prices of the next sweep, in rising order. Call it only while there is no result.
  Prices Ask() const;
  // Takes the supply at rising prices inside bracket(). They need not be the ones asked.
  void Hear(std::span<const double> prices, std::span<const Supply> supplies);

  // The secant's guess at the price, once both ends of the bracket have been asked.
  std::optional<double> Estimate() const;
  // Every price that may still be asked lies in here.
  Interval bracket() const { return bracket_; }
  const std::optional<Cleared>& result() const { return result_; }

 private:
  void HearOne(double price, const Supply& supply);
  void Settle(double asked, const Supply& supply, double price);
  void Interpolate();
  Prices OpeningPrices() const;
  Prices NarrowingPrices() const;

  Sense sense_;
  double amount_;
  Interval bracket_;
  // The supply at the bracket's ends, once they have been asked: too little, and too much.
  std::optional<Supply> below_;
  std::optional<Supply> above_;
  int sweeps_ = 0;
  std::optional<Cleared> result_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PRICE_SEARCH_H_
