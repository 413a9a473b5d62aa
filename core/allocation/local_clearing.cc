#include "core/allocation/local_clearing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "core/allocation/offer.h"
#include "core/allocation/supply.h"
#include "core/parallel.h"
#include "core/random.h"

namespace evenkeel {
namespace {

// A problem of this many agents is worth sampling, and one agent in kSampleStride is drawn.
constexpr size_t kSampledFrom = 32768;
constexpr size_t kSampleStride = 128;
// The window around the sample's price, in standard errors. A miss costs one more pass.
constexpr double kSampleMargin = 3.5;

constexpr Interval kAllPrices = {-PriceSearch::kLargestPrice, PriceSearch::kLargestPrice};

// The supply of many curves over a window of prices. Those that are one straight line across the
// window are folded into a sum, so that each sweep reads fewer curves than the one before.
class Book {
 public:
  // Reads curve_at(0) to curve_at(count - 1).
  template <typename CurveAt>
  Book(size_t count, const CurveAt& curve_at, Interval window, int threads)
      : Book(window, threads) {
    const auto parts = MapBlocks(count, threads, [&](size_t begin, size_t end) {
      Part part;
      for (size_t i = begin; i < end; ++i) Enter(curve_at(i), window, part);
      return part;
    });
    for (const Part& part : parts) {
      all_.range.Add(part.range);
      all_.folded.Add(part.folded);
      all_.open.insert(all_.open.end(), part.open.begin(), part.open.end());
    }
  }

  const PriceRange& range() const { return all_.range; }
  bool Covers(Interval prices) const {
    return window_.low <= prices.low && prices.high <= window_.high;
  }

  void Narrow(Interval window) {
    Book narrow(
        all_.open.size(), [this](size_t i) -> const Curve& { return *all_.open[i]; }, window,
        threads_);
    narrow.all_.folded.Add(FoldedAt(window.low));
    narrow.all_.range = all_.range;
    *this = std::move(narrow);
  }

  void Sweep(std::span<const double> prices, PriceSearch& search) const {
    using Supplies = std::array<Supply, PriceSearch::kMostPrices>;
    const auto parts = MapBlocks(all_.open.size(), threads_, [&](size_t begin, size_t end) {
      Supplies part;
      for (size_t i = begin; i < end; ++i) {
        const Offer offer(*all_.open[i]);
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
    // At the window's low end.
    Supply folded;
    std::vector<const Curve*> open;
  };

  Book(Interval window, int threads) : window_(window), threads_(threads) {}

  static void Enter(const Curve& curve, Interval window, Part& part) {
    const Offer offer(curve);
    part.range.Add(PriceRange::Of(offer));
    const Response response = offer.At(window.low);
    const double amount = response.amount.low;
    // A line that is steep for its height would lose digits in the sum.
    const double rise = response.rate_up * (window.high - window.low);
    const bool line = offer.straight() ? rise <= std::abs(amount) / 2 : response.rate_up == 0;
    if (line && response.next > window.high && amount == response.amount.high &&
        response.rate_down == response.rate_up && std::isfinite(amount)) {
      part.folded.Add(response);
    } else {
      part.open.push_back(&curve);
    }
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
  Book book(count, curve_at, window, threads);
  if (!book.range().Bounded(sense)) return std::nullopt;
  PriceSearch search(sense, amount, book.range());
  const Interval shared = {std::max(window.low, search.bracket().low),
                           std::min(window.high, search.bracket().high)};
  if (!book.Covers(search.bracket()) && shared.low <= shared.high) {
    book.Sweep(std::array{shared.low, shared.high}, search);
  }
  if (!search.result() && !book.Covers(search.bracket())) {
    book = Book(count, curve_at, search.bracket(), threads);
  }
  while (!search.result()) {
    if (!before_sweep()) return std::nullopt;
    book.Sweep(search.Ask(), search);
    if (!search.result()) book.Narrow(search.bracket());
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
  const auto clear = [&](double amount) {
    return Clear(
        sample.size(), [&](size_t i) -> const Curve& { return sample[i]; }, problem.market.sense,
        amount, kAllPrices, 1, [] { return true; });
  };
  const auto size = static_cast<double>(sample.size());
  const double mean = problem.total[period] / static_cast<double>(problem.devices.size());
  const std::optional<Cleared> centre = clear(mean * size);
  if (!centre) return kAllPrices;
  double squares = 0;
  for (const Curve& curve : sample) {
    const Offer offer(curve);
    const double deviation = centre->award.Share(offer, offer.At(centre->award.price)) - mean;
    squares += deviation * deviation;
  }
  const double margin = kSampleMargin * std::sqrt(squares);
  const double low = clear(mean * size - margin).value_or(*centre).price;
  return {low, std::max(low, clear(mean * size + margin).value_or(*centre).price)};
}

}  // namespace

std::optional<Cleared> ClearPeriod(const Problem& problem, int period, int threads,
                                   const std::function<bool()>& before_sweep) {
  return Clear(
      problem.devices.size(),
      [&](size_t agent) -> const Curve& { return problem.devices[agent].curves[period]; },
      problem.market.sense, problem.total[period], GuessWindow(problem, period), threads,
      before_sweep);
}

}  // namespace evenkeel
