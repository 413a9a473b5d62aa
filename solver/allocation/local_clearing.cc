#include "solver/allocation/local_clearing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "solver/allocation/offer.h"
#include "solver/allocation/supply.h"
#include "solver/parallel.h"
#include "solver/random.h"

namespace evenkeel::math {
namespace {

// A problem of this many agents is worth sampling, and one agent in kSampleStride is drawn.
constexpr size_t kSampledFrom = 32768;
constexpr size_t kSampleStride = 128;
// The half-width of the window around the sample's price, in standard errors. If the true price
// lies outside it, the search takes one more pass over all devices.
constexpr double kSampleMargin = 3;

// This many curves are enough to estimate the standard error, which need not be exact.
constexpr size_t kPilotSize = 256;
// Across this many open curves supply is nearly straight, so two prices beside the secant's guess
// narrow the bracket as well as a full sweep does.
constexpr size_t kManyCurves = 2000;

constexpr Interval kAllPrices = {-PriceSearch::kLargestPrice, PriceSearch::kLargestPrice};

// A line that is steep for its height would lose digits in a sum.
bool SafeToFold(double amount, double rate, Interval window) {
  return rate * 2 * (window.high - window.low) <= std::abs(amount);
}

// Plain offers that have no kink in a window, summed at its low end. Their kinks are forgotten.
struct PlainSum {
  // This also covers the offers that were not folded.
  Interval ends = PriceRange().ends;
  double base = 0;
  double magnitude = 0;
  double rate = 0;

  // Adds the offer to the sum, or returns false if it has to stay open.
  bool Fold(const PlainOffer& offer, Interval window) {
    const auto [low, high] = offer.ends();
    ends = {std::min(ends.low, low), std::max(ends.high, high)};
    // Counting the kinks on each side keeps the comparisons from becoming branches.
    const int below = static_cast<int>(low < window.low) + static_cast<int>(high < window.low);
    const int above = static_cast<int>(low > window.high) + static_cast<int>(high > window.high);
    const double amount = offer.AmountAt(window.low);
    const double own_rate = offer.rate() * (below & 1);
    if (below + above < 2 || !SafeToFold(amount, own_rate, window)) return false;
    base += amount;
    magnitude += std::abs(amount);
    rate += own_rate;
    return true;
  }
};

// The supply of many curves over a window of prices. Those that are one straight line across the
// window are *folded* into a sum, and only the others stay *open*. As the window narrows, each
// sweep so reads fewer curves than the one before.
class WindowSupply {
 public:
  // Reads curve_at(0) to curve_at(count - 1).
  template <typename CurveAt>
  WindowSupply(size_t count, const CurveAt& curve_at, Interval window, int threads)
      : WindowSupply(window, threads) {
    const auto parts = MapBlocks(count, threads, [&](size_t begin, size_t end) {
      Part part;
      PlainSum plain;
      for (size_t i = begin; i < end; ++i) {
        const Curve& curve = curve_at(i);
        if (!PlainOffer::Fits(curve)) {
          Enter(curve, window, part);
        } else if (!plain.Fold(PlainOffer(curve), window)) {
          part.open.push_back(&curve);
        }
      }
      part.range.Add({.ends = plain.ends});
      part.folded.Add(Supply{.base = plain.base,
                             .magnitude = plain.magnitude,
                             .rate_down = plain.rate,
                             .rate_up = plain.rate});
      return part;
    });
    for (const Part& part : parts) {
      all_.range.Add(part.range);
      all_.folded.Add(part.folded);
      all_.open.insert(all_.open.end(), part.open.begin(), part.open.end());
    }
  }

  const PriceRange& range() const { return all_.range; }
  size_t open() const { return all_.open.size(); }
  bool Covers(Interval prices) const {
    return window_.low <= prices.low && prices.high <= window_.high;
  }

  void Narrow(Interval window) {
    WindowSupply narrow(
        open(), [this](size_t i) -> const Curve& { return OpenCurve(i); }, window, threads_);
    narrow.all_.folded.Add(FoldedAt(window.low));
    narrow.all_.range = all_.range;
    *this = std::move(narrow);
  }

  void Sweep(std::span<const double> prices, PriceSearch& search) const {
    using Supplies = std::array<Supply, PriceSearch::kMostPrices>;
    const auto parts = MapBlocks(all_.open.size(), threads_, [&](size_t begin, size_t end) {
      Supplies part;
      for (size_t i = begin; i < end; ++i) {
        const Offer offer(OpenCurve(i));
        for (size_t k = 0; k < prices.size(); ++k) part[k].Add(offer.At(prices[k]));
      }
      return part;
    });
    Supplies supplies;
    for (size_t k = 0; k < prices.size(); ++k) {
      for (const Supplies& part : parts) supplies[k].Add(part[k]);
      supplies[k].Add(FoldedAt(prices[k]));
    }
    search.Hear(prices, supplies);
  }

 private:
  struct Part {
    PriceRange range;
    // The folded curves' supply at the window's low end.
    Supply folded;
    std::vector<const Curve*> open;
  };

  WindowSupply(Interval window, int threads) : window_(window), threads_(threads) {}

  static void Enter(const Curve& curve, Interval window, Part& part) {
    const Offer offer(curve);
    part.range.Add(PriceRange::Of(offer));
    const Response response = offer.At(window.low);
    const double amount = response.amount.low;
    const bool line =
        offer.straight() ? SafeToFold(amount, response.rate_up, window) : response.rate_up == 0;
    if (line && response.next > window.high && amount == response.amount.high &&
        response.rate_down == response.rate_up && std::isfinite(amount)) {
      part.folded.Add(response);
    } else {
      part.open.push_back(&curve);
    }
  }

  const Curve& OpenCurve(size_t i) const {
    __builtin_prefetch(all_.open[std::min(i + kLookAhead, open() - 1)]);
    return *all_.open[i];
  }

  Supply FoldedAt(double price) const {
    Supply supply = all_.folded;
    supply.base += supply.rate_up * (price - window_.low);
    return supply;
  }

  Interval window_;
  int threads_;
  Part all_;
};

// Clears `amount` among the curves, looking first in `window`.
template <typename CurveAt>
std::optional<Cleared> Clear(size_t count, const CurveAt& curve_at, Sense sense, double amount,
                             Interval window, int threads,
                             const std::function<bool()>& before_sweep) {
  if (!before_sweep()) return std::nullopt;
  WindowSupply curves(count, curve_at, window, threads);
  if (!curves.range().Bounded(sense)) return std::nullopt;
  PriceSearch search(sense, amount, curves.range());
  const Interval shared = {std::max(window.low, search.bracket().low),
                           std::min(window.high, search.bracket().high)};
  if (!curves.Covers(search.bracket()) && shared.low <= shared.high) {
    curves.Sweep(std::array{shared.low, shared.high}, search);
    // Where supply is flat at the window's edge, the price is a kink that lies outside the window.
    if (const auto& result = search.result(); result && result->price != result->award.price) {
      search = PriceSearch(sense, amount, curves.range());
    }
  }
  if (!search.result() && !curves.Covers(search.bracket())) {
    curves = WindowSupply(count, curve_at, search.bracket(), threads);
  }
  for (size_t many = kManyCurves; !search.result();) {
    if (!before_sweep()) return std::nullopt;
    const Interval bracket = search.bracket();
    if (const std::optional<double> guess = search.Estimate(); guess && curves.open() > many) {
      const double margin = (bracket.high - bracket.low) / 32;
      curves.Sweep(std::array{Clamp(*guess - margin, bracket), Clamp(*guess + margin, bracket)},
                   search);
      // This shortcut is taken only once, since the search's own prices are what bounds the number
      // of sweeps.
      many = count;
    } else {
      curves.Sweep(search.Ask(), search);
    }
    if (!search.result()) curves.Narrow(search.bracket());
  }
  return search.result();
}

// A window that very likely holds the price, from clearing a sample of the devices.
Interval GuessWindow(const Problem& problem, int period) {
  if (problem.devices.size() < kSampledFrom) return kAllPrices;
  Random random(1);
  std::vector<Curve> sample(problem.devices.size() / kSampleStride);
  for (size_t i = 0; i < sample.size(); ++i) {
    sample[i] = problem.devices[i * kSampleStride + random.Below(kSampleStride)].curves[period];
  }
  const double mean = problem.total[period] / static_cast<double>(problem.devices.size());
  // Clears every `stride`-th curve of the sample, with an amount of `each` for each curve.
  const auto clear = [&](size_t stride, double each) {
    const size_t count = sample.size() / stride;
    return Clear(
        count, [&](size_t i) -> const Curve& { return sample[i * stride]; }, problem.market.sense,
        each* static_cast<double>(count), kAllPrices, 1, [] { return true; });
  };
  const size_t stride = sample.size() / kPilotSize;
  const std::optional<Cleared> pilot = clear(stride, mean);
  if (!pilot) return kAllPrices;
  double variance = 0;
  for (size_t i = 0; i < kPilotSize; ++i) {
    const Offer offer(sample[i * stride]);
    const double deviation = pilot->award.Share(offer) - mean;
    variance += deviation * deviation / kPilotSize;
  }
  const double margin = kSampleMargin * std::sqrt(variance / static_cast<double>(sample.size()));
  const double low = clear(1, mean - margin).value_or(*pilot).price;
  return {low, std::max(low, clear(1, mean + margin).value_or(*pilot).price)};
}

}  // namespace

std::optional<Cleared> ClearPeriod(const Problem& problem, int period, int threads,
                                   const std::function<bool()>& before_sweep) {
  const auto curve_at = [devices = std::span(problem.devices),
                         period](size_t agent) -> const Curve& {
    __builtin_prefetch(&devices[std::min(agent + kLookAhead, devices.size() - 1)]);
    return devices[agent].curves[period];
  };
  return Clear(problem.devices.size(), curve_at, problem.market.sense, problem.total[period],
               GuessWindow(problem, period), threads, before_sweep);
}

}  // namespace evenkeel::math
