#include "solver/allocation/price_clearing.h"

#include <algorithm>
#include <cmath>

#include "solver/allocation/offer.h"
#include "solver/allocation/price_search.h"
#include "solver/allocation/supply.h"

namespace evenkeel::math {
namespace {

// The layouts below travel between processes, so a change needs a new kind. A minimum travels as
// the maximum of its negative.

// Its values are a period and a price, for each price that is asked. The answer holds a Supply for
// each.
constexpr int kSupplyQuestion = 1;
// Its values are an Award for each period.
constexpr int kAwardQuestion = 2;

constexpr size_t kRangeMaxima = 4;
constexpr size_t kSupplySums = 8;
constexpr size_t kSupplyMaxima = 2;
constexpr size_t kAwardValues = 5;

void Write(const PriceRange& range, Tally& tally) {
  tally.maxima.insert(tally.maxima.end(),
                      {range.allowed.low, -range.allowed.high, -range.ends.low, range.ends.high});
}

PriceRange ReadRange(const Tally& tally, size_t index) {
  const double* maxima = &tally.maxima[index * kRangeMaxima];
  return {{maxima[0], -maxima[1]}, {-maxima[2], maxima[3]}};
}

void Write(const Supply& supply, Tally& tally) {
  tally.sums.insert(tally.sums.end(),
                    {supply.base, supply.magnitude, supply.down.finite, supply.down.endless,
                     supply.up.finite, supply.up.endless, supply.rate_down, supply.rate_up});
  tally.maxima.insert(tally.maxima.end(), {supply.previous, -supply.next});
}

Supply ReadSupply(const Tally& tally, size_t index) {
  const double* sums = &tally.sums[index * kSupplySums];
  const double* maxima = &tally.maxima[index * kSupplyMaxima];
  return {sums[0], sums[1], {sums[2], sums[3]}, {sums[4], sums[5]},
          sums[6], sums[7], maxima[0],          -maxima[1]};
}

void Write(const Award& award, Question& question) {
  question.values.insert(question.values.end(), {award.price, award.split.fraction,
                                                 award.split.each, award.blend, award.other_price});
}

Award ReadAward(const Question& question, size_t index) {
  const double* values = &question.values[index * kAwardValues];
  return {values[0], {values[1], values[2]}, values[3], values[4]};
}

bool AllFinite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool WellFormed(const Tally& tally, size_t sums, size_t maxima) {
  return tally.sums.size() == sums && tally.maxima.size() == maxima && AllFinite(tally.sums) &&
         std::ranges::none_of(tally.maxima, [](double value) { return std::isnan(value); });
}

bool Askable(double price) { return std::abs(price) <= PriceSearch::kLargestPrice; }

class PriceBidder final : public Bidder {
 public:
  explicit PriceBidder(const Device& device) {
    for (const Curve& curve : device.curves) offers_.emplace_back(curve);
  }

  Tally Open() override {
    Tally tally;
    for (const Offer& offer : offers_) Write(PriceRange::Of(offer), tally);
    return tally;
  }

  std::optional<Tally> Answer(const Question& question) override {
    const size_t count = question.values.size() / 2;
    if (question.kind != kSupplyQuestion || question.values.size() % 2 != 0 || count == 0 ||
        count > offers_.size() * PriceSearch::kMostPrices) {
      return std::nullopt;
    }
    Tally tally;
    tally.sums.reserve(count * kSupplySums);
    tally.maxima.reserve(count * kSupplyMaxima);
    for (size_t i = 0; i < count; ++i) {
      const double period = question.values[2 * i];
      const double price = question.values[2 * i + 1];
      if (period != std::floor(period) || period < 0 ||
          period >= static_cast<double>(offers_.size())) {
        return std::nullopt;
      }
      const Offer& offer = offers_[static_cast<size_t>(period)];
      if (!Askable(price)) return std::nullopt;
      Supply supply;
      supply.Add(offer.At(price));
      // The price is one that the device does not allow.
      if (!std::isfinite(supply.base)) return std::nullopt;
      Write(supply, tally);
    }
    return tally;
  }

  std::optional<std::vector<double>> Target(const Question& question) override {
    if (question.kind != kAwardQuestion ||
        question.values.size() != offers_.size() * kAwardValues || !AllFinite(question.values)) {
      return std::nullopt;
    }
    std::vector<double> target;
    for (const Offer& offer : offers_) {
      const Award award = ReadAward(question, target.size());
      if (!Askable(award.price) || std::abs(award.split.fraction) > 1 || award.blend < 0 ||
          award.blend > 1 || !Askable(award.other_price)) {
        return std::nullopt;
      }
      const double share = award.Share(offer);
      if (!std::isfinite(share)) return std::nullopt;
      target.push_back(std::clamp(share, offer.limits().low, offer.limits().high));
    }
    return target;
  }

 private:
  absl::InlinedVector<Offer, 1> offers_;
};

class PriceAuctioneer final : public Auctioneer {
 public:
  PriceAuctioneer(Sense sense, std::span<const double> amount, const Tally& opening)
      : result_{.kind = ClearingResult::Kind::kUnbounded,
                .price = std::vector<double>(amount.size())} {
    if (!WellFormed(opening, 0, amount.size() * kRangeMaxima)) return;
    for (size_t period = 0; period < amount.size(); ++period) {
      const PriceRange range = ReadRange(opening, period);
      if (!range.Bounded(sense)) return;
      searches_.emplace_back(sense, amount[period], range);
    }
    Advance();
  }

  std::optional<Question> Ask() override { return question_; }

  void Hear(const Tally& tally) override {
    if (!question_) return;
    const std::vector<double> asked = std::move(question_->values);
    const size_t count = asked.size() / 2;
    question_.reset();
    if (!WellFormed(tally, count * kSupplySums, count * kSupplyMaxima)) return;
    for (size_t i = 0; i < count;) {
      const double period = asked[2 * i];
      PriceSearch::Prices prices;
      absl::InlinedVector<Supply, PriceSearch::kMostPrices> supplies;
      for (; i < count && asked[2 * i] == period; ++i) {
        prices.push_back(asked[2 * i + 1]);
        supplies.push_back(ReadSupply(tally, i));
      }
      searches_[static_cast<size_t>(period)].Hear(prices, supplies);
    }
    Advance();
  }

  const ClearingResult& result() const override { return result_; }

 private:
  // Sets the next question, or else the result.
  void Advance() {
    Question question{.kind = kSupplyQuestion};
    ClearingResult result{.award = {.kind = kAwardQuestion}};
    for (size_t period = 0; period < searches_.size(); ++period) {
      if (const std::optional<Cleared>& cleared = searches_[period].result()) {
        Write(cleared->award, result.award);
        result.price.push_back(cleared->price);
        if (!cleared->met) result.kind = ClearingResult::Kind::kShortfall;
        continue;
      }
      for (const double price : searches_[period].Ask()) {
        question.values.insert(question.values.end(), {static_cast<double>(period), price});
      }
    }
    if (question.values.empty()) {
      result_ = std::move(result);
    } else {
      question_ = std::move(question);
    }
  }

  std::vector<PriceSearch> searches_;
  std::optional<Question> question_;
  ClearingResult result_;
};

}  // namespace

std::unique_ptr<Bidder> MakePriceBidder(const Device& device) {
  return std::make_unique<PriceBidder>(device);
}

std::unique_ptr<Auctioneer> MakePriceAuctioneer(Sense sense, std::span<const double> amount,
                                                const Tally& opening) {
  return std::make_unique<PriceAuctioneer>(sense, amount, opening);
}

}  // namespace evenkeel::math
