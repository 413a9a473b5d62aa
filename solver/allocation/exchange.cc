#include "solver/allocation/exchange.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <type_traits>
#include <variant>

#include "solver/allocation/offer.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/trade.h"
#include "solver/parallel.h"

namespace evenkeel::math {
namespace {

// Cells of this size in all are taken to stay in the processor's cache.
constexpr size_t kCachedBytes = 1 << 19;

// The same cost as a function of weight * x.
Quadratic InPool(const Quadratic& cost, double weight) {
  return {cost.quadratic / (weight * weight), cost.linear / weight, cost.constant};
}
Softplus InPool(const Softplus& cost, double weight) {
  return {cost.a / (weight * weight), cost.b / weight, cost.c * weight, cost.d * weight};
}

// Whether the closed form can serve the curve while it stays inside its limits.
template <typename Form>
bool Curved(const Curve& curve, Sense sense) {
  if (sense != Sense::kEqual || !std::holds_alternative<Form>(curve.cost)) return false;
  // In this range nothing overflows.
  const double curvature = MostCurvatureFrom(curve.cost, -kInfinity) / curve.weight / curve.weight;
  return curve.min < curve.max && curvature > 1e-50 && curvature < 1e50;
}

// One period of one agent.
template <typename Form>
struct FreeCell {
  double holding = 0;
  // 1 / L. Where the curve is not Curved it is zero, and the limits are empty.
  double spread = 0;
  Form cost;
};
template <typename Form>
struct alignas(64) LimitedCell : FreeCell<Form> {
  Interval limits = {kInfinity, -kInfinity};
};

// Tries the closed form on a flat copy of the curves of one Form. A group that has another kind of
// curve, or that would pass a limit, takes the general step instead. kFree says that this cannot
// happen, since all curves are of the Form and have no limits.
template <typename Form, bool kFree>
class FlatExchange : public Exchange {
 public:
  FlatExchange(const Problem& problem, size_t tau)
      : problem_(problem), tau_(tau), periods_(problem.market.periods) {
    const std::vector<double> holdings = StartingHoldings(problem);
    cells_.reserve(holdings.size());
    for (const Device& device : problem.devices) {
      for (const Curve& curve : device.curves) {
        Cell& cell = cells_.emplace_back();
        cell.holding = holdings[cells_.size() - 1];
        const bool curved = Curved<Form>(curve, problem.market.sense);
        nanoseconds_ += !curved ? 60 : std::is_same_v<Form, Softplus> ? 12 : 3;
        if (!curved) continue;
        cell.cost = InPool(std::get<Form>(curve.cost), curve.weight);
        cell.spread = 1 / MostCurvatureFrom(cell.cost, -kInfinity);
        if constexpr (!kFree) cell.limits = Offer(curve).limits();
      }
    }
    nanoseconds_ /= static_cast<double>(problem.devices.size());
  }

  void Trade(std::span<const int> members) override {
    if (tau_ == 2) {
      std::array<double, 2> slopes;
      std::array<double, 2> spreads;
      std::array<double, 2> moves;
      if (periods_ == 1) return TradeAll<2, true>(members, slopes, spreads, moves);
      return TradeAll<2, false>(members, slopes, spreads, moves);
    }
    thread_local std::vector<double> numbers;
    numbers.resize(3 * tau_);
    const std::span<double> all = numbers;
    TradeAll<std::dynamic_extent, false>(members, all.first(tau_), all.subspan(tau_, tau_),
                                         all.last(tau_));
  }

  double TotalCost() const override {
    // Adding up by blocks keeps the rounding of a long sum small.
    constexpr size_t kBlock = 1024;
    double sum = 0;
    for (size_t begin = 0; begin < cells_.size(); begin += kBlock) {
      double part = 0;
      for (size_t index = begin; index < std::min(begin + kBlock, cells_.size()); ++index) {
        const Cell& cell = cells_[index];
        part += cell.spread > 0 ? Value(cell.cost, cell.holding) : GeneralCostRate(index);
      }
      sum += part;
    }
    return problem_.market.period_hours * sum;
  }

  void CopyHoldings(std::vector<double>& holdings) const override {
    holdings.resize(cells_.size());
    std::ranges::transform(cells_, holdings.begin(), &Cell::holding);
  }

  double nanoseconds() const override { return nanoseconds_; }

 private:
  using Cell = std::conditional_t<kFree, FreeCell<Form>, LimitedCell<Form>>;

  // Where the sizes are known, the compiler keeps a whole trade in registers.
  template <size_t kTau, bool kOnePeriod>
  [[gnu::always_inline]] void TradeAll(std::span<const int> members, std::span<double, kTau> slopes,
                                       std::span<double, kTau> spreads,
                                       std::span<double, kTau> moves) {
    const size_t tau = slopes.size();
    const size_t periods = kOnePeriod ? 1 : periods_;
    Cell* const cells = cells_.data();
    // Cells that fit the cache need no fetching ahead.
    const size_t fetched = cells_.size() * sizeof(Cell) > kCachedBytes ? members.size() : 0;
    for (size_t first = 0; first < members.size(); first += tau) {
      const int* const group = &members[first];
      if (first + tau + kLookAhead <= fetched) {
#pragma GCC unroll 2
        for (size_t i = 0; i < tau; ++i)
          __builtin_prefetch(&cells[group[i + kLookAhead] * periods]);
      }
      for (size_t period = 0; period < periods; ++period) {
        const auto cell_of = [&](size_t i) -> Cell& { return cells[group[i] * periods + period]; };
#pragma GCC unroll 2
        for (size_t i = 0; i < tau; ++i) {
          const Cell& cell = cell_of(i);
          slopes[i] = Slope(cell.cost, cell.holding);
          spreads[i] = cell.spread;
        }
        FreeStep(slopes, spreads, moves);
        if constexpr (!kFree) {
          if (!Inside(cell_of, moves)) [[unlikely]] {
            TradeInGeneral({group, tau}, period);
            continue;
          }
        }
#pragma GCC unroll 2
        for (size_t i = 0; i < tau; ++i) cell_of(i).holding += moves[i];
      }
    }
  }

  template <typename CellOf, size_t kTau>
  static bool Inside(const CellOf& cell_of, std::span<double, kTau> moves) {
    const size_t tau = moves.size();
#pragma GCC unroll 2
    for (size_t i = 0; i < tau; ++i) {
      const Cell& cell = cell_of(i);
      const double after = cell.holding + moves[i];
      if (const bool inside = after > cell.limits.low && after < cell.limits.high; !inside)
        return false;
    }
    return true;
  }

  [[gnu::noinline]] void TradeInGeneral(std::span<const int> group, size_t period) {
    thread_local std::vector<Quote> quotes;
    thread_local std::vector<double> moves;
    quotes.resize(tau_);
    moves.resize(tau_);
    for (size_t i = 0; i < tau_; ++i) {
      const double holding = cells_[group[i] * periods_ + period].holding;
      // A move to a kink or a limit lands a rounding away from it.
      quotes[i] = MakeQuote(problem_.devices[group[i]].curves[period], problem_.market.sense,
                            holding, 4 * kEpsilon * std::abs(holding));
    }
    Step(quotes, moves);
    for (size_t i = 0; i < tau_; ++i) cells_[group[i] * periods_ + period].holding += moves[i];
  }

  double GeneralCostRate(size_t index) const {
    const Offer offer(problem_.devices[index / periods_].curves[index % periods_]);
    return offer.CostRate(offer.Follow(problem_.market.sense, cells_[index].holding));
  }

  const Problem& problem_;
  size_t tau_;
  size_t periods_;
  std::vector<Cell> cells_;
  double nanoseconds_ = 0;
};

template <typename Form>
std::unique_ptr<Exchange> MakeFlat(const Problem& problem, size_t tau) {
  const auto free = [&](const Curve& curve) {
    return Curved<Form>(curve, problem.market.sense) && curve.min <= -kNoLimit &&
           curve.max >= kNoLimit;
  };
  const auto all_free = [&](const Device& device) {
    return std::ranges::all_of(device.curves, free);
  };
  if (std::ranges::all_of(problem.devices, all_free)) {
    return std::make_unique<FlatExchange<Form, true>>(problem, tau);
  }
  return std::make_unique<FlatExchange<Form, false>>(problem, tau);
}

}  // namespace

std::unique_ptr<Exchange> Exchange::Make(const Problem& problem, size_t tau) {
  const auto count = [&]<typename Form>(Form /*form*/) {
    return std::ranges::count_if(problem.devices, [&](const Device& device) {
      return Curved<Form>(device.curves[0], problem.market.sense);
    });
  };
  return count(Softplus{}) > count(Quadratic{}) ? MakeFlat<Softplus>(problem, tau)
                                                : MakeFlat<Quadratic>(problem, tau);
}

}  // namespace evenkeel::math
