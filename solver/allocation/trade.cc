#include "solver/allocation/trade.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/allocation/supply.h"
#include "solver/base/check.h"

namespace evenkeel::math {
namespace {

// The best moves in one direction, at a price that lies `margin` past the slope on that side.
// `full` is the margin from which the whole room is taken.
Interval Reach(double margin, double full, double curvature, double room) {
  if (margin < 0) return {0, 0};
  if (margin > full) return {room, room};
  if (full == 0) return {0, room};
  const double move = margin == full ? room : std::min(margin / curvature, room);
  return {move, move};
}

// The prices from which a quote takes its whole room, downwards and upwards.
Interval FullPrices(const Quote& quote) {
  if (quote.curvature == 0) return {quote.slope_down, quote.slope_up};
  return {quote.slope_down - quote.curvature * quote.room_down,
          quote.slope_up + quote.curvature * quote.room_up};
}

// The moves u that minimise the model less price * u.
Interval BestMoves(const Quote& quote, double price) {
  const Interval full = FullPrices(quote);
  const Interval up =
      Reach(price - quote.slope_up, full.high - quote.slope_up, quote.curvature, quote.room_up);
  const Interval down = Reach(quote.slope_down - price, quote.slope_down - full.low,
                              quote.curvature, quote.room_down);
  return {up.low - down.high, up.high - down.low};
}

Supply SupplyAt(std::span<const Quote> quotes, double price) {
  Supply supply;
  for (const Quote& quote : quotes) supply.Add(Response{BestMoves(quote, price)});
  return supply;
}

// Sums and extremes over a group's quotes, which decide whether it trades at all.
struct GroupTotals {
  double misfit = 0;
  bool any_misfit = false;
  double room_down = 0;
  double room_up = 0;
  double dearest_down = -kInfinity;
  double cheapest_up = kInfinity;
  // The prices at which every move is finite.
  Interval allowed = {-kInfinity, kInfinity};

  void Add(const Quote& quote) {
    misfit += quote.misfit;
    any_misfit |= quote.misfit != 0;
    room_down += quote.room_down;
    room_up += quote.room_up;
    if (quote.room_down > 0) dearest_down = std::max(dearest_down, quote.slope_down);
    if (quote.room_up > 0) cheapest_up = std::min(cheapest_up, quote.slope_up);
    if (quote.curvature > 0) return;
    if (std::isinf(quote.room_down)) allowed.low = std::max(allowed.low, quote.slope_down);
    if (std::isinf(quote.room_up)) allowed.high = std::min(allowed.high, quote.slope_up);
  }

  bool Gainful() const {
    return dearest_down - cheapest_up > 4 * kEpsilon * std::abs(dearest_down);
  }
};

// The group has too little room: all of it is used, and what is left over stays with the agents
// that it came from, pro rata.
void FillRooms(std::span<const Quote> quotes, double sign, double room, std::span<double> moves) {
  double offered = 0;
  for (const Quote& quote : quotes) {
    offered += std::max(sign * quote.misfit, 0.0);
    room += std::max(-sign * quote.misfit, 0.0);
  }
  for (size_t i = 0; i < quotes.size(); ++i) {
    const Quote& quote = quotes[i];
    const double placed = sign * quote.misfit > 0 ? room / offered : 1;
    moves[i] = (sign > 0 ? quote.room_up : -quote.room_down) - placed * quote.misfit;
  }
}

// The allowed prices between which every best move is a straight line, rising. They are valid until
// the thread's next call.
std::span<const double> Kinks(std::span<const Quote> quotes, Interval allowed) {
  thread_local std::vector<double> kinks;
  kinks.clear();
  kinks.reserve(4 * quotes.size());
  for (const Quote& quote : quotes) {
    const Interval full = FullPrices(quote);
    for (const double price : {full.low, quote.slope_down, quote.slope_up, full.high}) {
      if (std::isfinite(price) && price >= allowed.low && price <= allowed.high &&
          (kinks.empty() || kinks.back() != price)) {
        kinks.push_back(price);
      }
    }
  }
  std::sort(kinks.begin(), kinks.end());
  return kinks;
}

// Goes on from the best moves at `price`, in the direction `sign` and short of the next kink, until
// they add up to `amount`. Agents share the rest as 1 / curvature, as in FreeStep. The
// final price is never formed, since its rounding would unbalance the moves.
void Extend(std::span<const Quote> quotes, double price, double sign, double amount,
            std::span<double> moves) {
  const auto rate = [&](const Quote& quote) {
    const Interval full = FullPrices(quote);
    const auto along = [&](double low, double high) {
      return sign > 0 ? low <= price && price < high : low < price && price <= high;
    };
    return along(full.low, quote.slope_down) || along(quote.slope_up, full.high)
               ? 1 / quote.curvature
               : 0;
  };
  double rates = 0;
  for (size_t i = 0; i < quotes.size(); ++i) {
    const Interval best = BestMoves(quotes[i], price);
    moves[i] = sign > 0 ? best.high : best.low;
    amount -= moves[i];
    rates += rate(quotes[i]);
  }
  if (rates == 0) return;
  for (size_t i = 0; i < quotes.size(); ++i) {
    moves[i] = std::clamp(moves[i] + amount * (rate(quotes[i]) / rates), -quotes[i].room_down,
                          quotes[i].room_up);
  }
}

// Minimises the summed models over moves inside the rooms that add up to `amount`.
void Minimise(std::span<const Quote> quotes, Interval allowed, double amount,
              std::span<double> moves) {
  const auto kinks = Kinks(quotes, allowed);
  const auto above = std::partition_point(kinks.begin(), kinks.end(), [&](double price) {
    return SupplyAt(quotes, price).most() < amount;
  });
  if (above == kinks.end()) return Extend(quotes, kinks.back(), 1, amount, moves);
  const Supply supply = SupplyAt(quotes, *above);
  if (supply.least() <= amount) {
    const Split split = Split::For(supply, amount);
    for (size_t i = 0; i < quotes.size(); ++i) moves[i] = split.Share(BestMoves(quotes[i], *above));
  } else if (above != kinks.begin() &&
             amount - SupplyAt(quotes, *(above - 1)).most() < supply.least() - amount) {
    Extend(quotes, *(above - 1), 1, amount, moves);
  } else {
    Extend(quotes, *above, -1, amount, moves);
  }
}

}  // namespace

void Step(std::span<const Quote> quotes, std::span<double> moves) {
  EK_CHECK(quotes.size() == moves.size());
  std::ranges::fill(moves, 0);
  GroupTotals group;
  for (const Quote& quote : quotes) group.Add(quote);
  if (group.allowed.low > group.allowed.high || !(group.any_misfit || group.Gainful())) return;
  if (group.misfit > group.room_up) {
    FillRooms(quotes, 1, group.room_up, moves);
  } else if (-group.misfit > group.room_down) {
    FillRooms(quotes, -1, group.room_down, moves);
  } else {
    Minimise(quotes, group.allowed, group.misfit, moves);
    for (size_t i = 0; i < quotes.size(); ++i) moves[i] -= quotes[i].misfit;
  }
  // Quotes come from peers, and extreme ones can overflow.
  if (!std::ranges::all_of(moves, [](double move) { return std::isfinite(move); })) {
    std::ranges::fill(moves, 0);
  }
}

}  // namespace evenkeel::math
