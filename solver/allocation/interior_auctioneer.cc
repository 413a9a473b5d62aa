#include "solver/allocation/interior_auctioneer.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "solver/allocation/interior_review.h"
#include "solver/allocation/interior_sweeps.h"

namespace evenkeel::math {
namespace interior {
namespace {

// Missing limits are moved out by this factor if they matter.
constexpr double kWidening = 1000;
constexpr int kMostWidenings = 3;
// After this many passes, or once only this share of the first pass's waste is left, batteries are
// held to one direction in every period.
constexpr int kMostHolds = 6;
constexpr double kLittleWaste = 0.03;
// A pass settles for less than its aim if this many reviews in a row bring nothing.
constexpr int kPatience = 6;
constexpr int kMostSteps = 200;
// The first products, as a share of the dearest penalty on a usual device. With less, a shortfall
// would pin variables to their limits before the price had risen, and the steps would all but stop.
// If this many in a row are short all the same, the pass starts again from higher products.
constexpr double kFirstProductShare = 1e-3;
constexpr int kMostShortSteps = 5;
constexpr double kRaising = 1000;
constexpr int kMostRaises = 2;

bool Finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

class InteriorAuctioneer final : public Auctioneer {
 public:
  InteriorAuctioneer(const Market& market, std::span<const double> amount)
      : market_(market),
        periods_(amount.size()),
        amount_(amount.begin(), amount.end()),
        result_{.kind = ClearingResult::Kind::kUnbounded, .price = std::vector<double>(periods_)} {}

  std::optional<Question> Ask() override { return question_; }
  const ClearingResult& result() const override { return result_; }

  void Hear(const Tally& heard) override {
    if (!question_) return;
    const Question asked = *std::exchange(question_, std::nullopt);
    Tally tally = EmptyTally(asked.kind, periods_);
    if (!tally.Add(heard)) return;
    if (asked.kind >= kStart) AddStep(asked, *imbalance_, tally);
    if (Finite(tally.sums) && Finite(heard.maxima) && Finite(tally.maxima)) {
      Proceed(asked, tally);
      if (!question_ || Finite(question_->values)) return;
      question_.reset();
    }
    if (best_) Conclude();
  }

 private:
  void Proceed(const Question& asked, Tally& tally) {
    if (asked.kind == kSize) return HearSize(tally.sums);
    if (asked.kind == kSteepest) return HearSteepest(tally.maxima[0]);
    if (asked.kind == kPredict) return Correct(tally);
    if (asked.kind == kCorrect) return Advance(asked, tally);
    if (!AsksReview(asked) || !EndsPass(Reviewed(tally))) Predict(tally);
  }

  // Estimates the size of the problem's amounts. It takes the geometric mean of the limits, which a
  // huge limit that stands for none does not lead astray.
  void HearSize(std::span<const double> sums) {
    for (const double amount : amount_) size_ = std::max(size_, std::abs(amount));
    size_ += sums[kNeed];
    if (sums[kLimited] > 0) {
      size_ = std::max(size_, sums[kLimited] * std::exp(sums[kLogLimit] / sums[kLimited]));
    }
    if (size_ <= 0) size_ = 1;
    devices_ = std::max(1.0, sums[kLimited]);
    question_ = {kSteepest, {size_}};
  }

  // Penalties rank balance above goals, and goals above cost. One unit can matter in every period,
  // so each rank is dearer by more than their number.
  void HearSteepest(double steepest) {
    const auto periods = static_cast<double>(periods_);
    goal_price_ = (steepest > 0 ? steepest : 1) * std::max(1e3, 10 * periods);
    imbalance_price_ = goal_price_ * std::max(1e4, 10 * periods);
    Start(kHoldNone);
  }

  void Start(Hold hold) {
    const double reach = kReachOverSize * size_;
    const double share = kFirstProductShare * std::pow(kRaising, raises_);
    const double product = share * imbalance_price_ * size_ / devices_;
    imbalance_.emplace(ImbalanceProgram(market_.periods, reach, imbalance_price_), product,
                       devices_);
    price_.assign(periods_, 0);
    best_.reset();
    steps_ = reviews_ = idle_reviews_ = short_steps_ = 0;
    unmet_ = 1;
    holds_ = hold == kHoldAll ? kMostHolds + 1 : holds_ + (hold == kHoldNone ? 0 : 1);
    question_ = {
        kStart,
        {reach, goal_price_, product, static_cast<double>(hold), 3 * size_ / devices_, size_}};
  }

  void Predict(const Tally& tally) {
    products_ = tally.sums[kProducts];
    lag_ = tally.sums[kLag];
    product_count_ = tally.sums[kProductCount];
    cost_ = market_.period_hours * tally.sums[kModelCost];
    cholesky_.Factor(ListOf(tally.sums, kResponse, periods_), ListOf(tally.sums, kSizes, periods_));
    deficit_ = amount_;
    const auto supply = ListOf(tally.sums, kSupply, periods_);
    for (size_t period = 0; period < periods_; ++period) deficit_[period] -= supply[period];
    question_ = {kPredict, cholesky_.Solve(deficit_)};
  }

  void Correct(const Tally& tally) {
    const double primal = 1 / std::max(1.0, tally.maxima[kPrimalBlocking]);
    const double dual = 1 / std::max(1.0, tally.maxima[kDualBlocking]);
    const double growth = primal * tally.sums[kPrimalGrowth] + dual * tally.sums[kDualGrowth] +
                          primal * dual * tally.sums[kJointGrowth];
    const double left = std::clamp(1 + growth / products_, 0.0, 1.0);
    // Mehrotra's rule centres at the cube of the share that the prediction leaves. The aim stays
    // above the lag, since products that ran ahead of the smooth costs would pin variables to the
    // wrong limits.
    const double aim =
        std::max(std::clamp(left * left * left, 1e-3, 0.3) * products_, std::min(products_, lag_));
    const double centre = aim / product_count_;
    // The second-order term of a prediction that is soon blocked, or whose costs bend, would
    // mislead.
    const double bend = lag_ > 0.01 * products_ ? 0 : std::min(1.0, 10 * std::sqrt(primal * dual));
    for (size_t period = 0; period < periods_; ++period) {
      deficit_[period] -= centre * tally.sums[kPredictSums + period] +
                          bend * tally.sums[kPredictSums + periods_ + period];
    }
    question_ = {kCorrect, cholesky_.Solve(deficit_)};
    question_->values.insert(question_->values.end(), {centre, bend});
  }

  void Advance(const Question& correction, const Tally& tally) {
    double primal = Barrier::StepWithin(tally.maxima[kPrimalBlocking]);
    double dual = Barrier::StepWithin(tally.maxima[kDualBlocking]);
    // A price that moved alone would leave the smooth costs further behind.
    if (lag_ > 0) primal = dual = std::min(primal, dual);
    for (size_t period = 0; period < periods_; ++period) {
      price_[period] += dual * correction.values[period];
    }
    short_steps_ = std::min(primal, dual) < 0.1 ? short_steps_ + 1 : 0;
    unmet_ *= 1 - primal;
    if (short_steps_ == kMostShortSteps && unmet_ > 1e-9 && raises_ < kMostRaises) {
      ++raises_;
      return Start(kHoldNone);
    }
    const double gap = market_.period_hours * products_ * (1 - std::min(primal, dual));
    const bool review = ++steps_ == kMostSteps ||
                        gap <= market_.tolerance * std::max(1.0, std::abs(cost_)) ||
                        gap <= 1e-9 * std::abs(cost_);
    question_ = {kAdvance, {primal, dual, review ? 1.0 : 0.0}};
  }

  Review Reviewed(Tally& tally) {
    const Barrier::Assessment own = imbalance_->Review();
    AddAssessment(own, tally);
    const Pass pass{.market = market_,
                    .amount = amount_,
                    .price = price_,
                    .imbalance = own.supply,
                    .size = size_,
                    .goal_price = goal_price_,
                    .held = holds_ > 0};
    return ReviewOf(pass, tally, reviews_++);
  }

  // Whether the review ends the pass. If so, either the result is set, or the next pass has
  // started.
  bool EndsPass(const Review& review) {
    const bool better = !best_ || review.error() < best_->error();
    const bool gains = !best_ || review.error() < 0.9 * best_->error();
    idle_reviews_ = gains || !review.spent ? 0 : idle_reviews_ + 1;
    if (better) best_ = review;
    if (holds_ == 0 && !review.confined) free_bound_ = std::max(free_bound_, review.strict_bound);
    const bool stuck =
        idle_reviews_ >= kPatience || steps_ == kMostSteps || reviews_ == kMostReviews;
    if (!stuck && (review.gap > kAim || review.residual > 0.3) &&
        !(review.solved && review.wasteful))
      return false;

    if (review.confined) {
      size_ *= kWidening;
      free_bound_ = -kInfinity;
      if (widenings_++ < kMostWidenings) Start(kHoldNone);
    } else if (review.overflows && !best_->result.proof->converged && holds_ <= kMostHolds) {
      if (holds_ == 0) first_waste_ = review.waste;
      const bool little = review.waste <= kLittleWaste * first_waste_;
      Start(review.wasteful && !little && holds_ < kMostHolds ? kHoldWasteful : kHoldAll);
    } else {
      Conclude();
    }
    return true;
  }

  void Conclude() {
    result_ = best_->result;
    Proof& proof = *result_.proof;
    const bool whole =
        result_.kind == ClearingResult::Kind::kBalanced && proof.violation.missed == 0;
    // A pass in which batteries were held says nothing of the plans that it left out.
    if (proof.held) proof.bound = whole ? free_bound_ : -kInfinity;
    if (best_->confined || (!whole && !proof.converged)) proof.bound = -kInfinity;
  }

  Market market_;
  size_t periods_;
  std::vector<double> amount_;
  std::optional<Question> question_ = Question{.kind = kSize};
  ClearingResult result_;

  double size_ = 0;
  double devices_ = 1;
  double goal_price_ = 0;
  double imbalance_price_ = 0;
  int widenings_ = 0;
  int raises_ = 0;
  int holds_ = 0;
  double first_waste_ = 0;
  // The best bound from before any battery was held.
  double free_bound_ = -kInfinity;

  // The state of the present pass.
  std::optional<Barrier> imbalance_;
  std::vector<double> price_;
  std::optional<Review> best_;
  int steps_ = 0;
  int short_steps_ = 0;
  // The share of the first residuals that is left.
  double unmet_ = 1;
  int reviews_ = 0;
  int idle_reviews_ = 0;

  // The state of the present step.
  Cholesky cholesky_;
  std::vector<double> deficit_;
  double products_ = 0;
  double lag_ = 0;
  double product_count_ = 0;
  double cost_ = 0;
};

}  // namespace
}  // namespace interior

std::unique_ptr<Auctioneer> MakeInteriorAuctioneer(const Market& market,
                                                   std::span<const double> amount) {
  return std::make_unique<interior::InteriorAuctioneer>(market, amount);
}

}  // namespace evenkeel::math
