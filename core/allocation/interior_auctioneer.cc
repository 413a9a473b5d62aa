#include "core/allocation/interior_auctioneer.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/allocation/interior_sweeps.h"

namespace evenkeel {
namespace interior {
namespace {

// Missing limits are set this many times the problem's size away, and moved out if they matter.
constexpr double kFirstReach = 100;
constexpr double kWidening = 1000;
constexpr int kMostWidenings = 3;
// After this many passes, batteries are held to one direction in every period.
constexpr int kMostHolds = 6;
// The imbalance, over all periods, that counts as rounding, as a share of one period's amounts.
constexpr double kResolution = 1e-9;
// A pass aims at this share of the tolerance and the resolution, and settles for less if that many
// reviews in a row bring nothing.
constexpr double kAim = 0.02;
constexpr int kPatience = 6;

bool Finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

// One plan that the bidders could be awarded.
struct Review {
  Verdict verdict;
  // The gap over the tolerance, and the residuals over the resolution.
  double gap = kInfinity;
  double residual = kInfinity;
  // Whether the programs are solved, even if a battery cannot follow its own.
  bool solved = false;
  // Whether the products are so small that only rounding can be in the way.
  bool spent = false;
  bool confined = false;
  bool overflows = false;
  bool wasteful = false;
  // The bound for plans that lack nothing.
  double strict_bound = -kInfinity;

  double error() const { return std::max(gap, residual); }
};

class InteriorAuctioneer final : public Auctioneer {
 public:
  InteriorAuctioneer(const Market& market, std::span<const double> amount)
      : market_(market),
        periods_(amount.size()),
        amount_(amount.begin(), amount.end()),
        verdict_{.kind = Verdict::Kind::kUnbounded, .price = std::vector<double>(periods_)} {}

  std::optional<Question> Ask() override { return question_; }
  const Verdict& verdict() const override { return verdict_; }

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

  // The geometric mean is not led astray by a huge limit that stands for none.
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
    imbalance_price_ = goal_price_ * std::max(1e3, 10 * periods);
    Start(kHoldNone);
  }

  void Start(Hold hold) {
    const double reach = kFirstReach * size_;
    const double product = 0.1 * goal_price_ * size_ / devices_;
    imbalance_.emplace(ImbalanceProgram(market_.periods, reach, imbalance_price_), product,
                       devices_);
    price_.assign(periods_, 0);
    best_.reset();
    steps_ = reviews_ = idle_reviews_ = 0;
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
    lacking_ = amount_;
    const auto supply = ListOf(tally.sums, kSupply, periods_);
    for (size_t period = 0; period < periods_; ++period) lacking_[period] -= supply[period];
    question_ = {kPredict, cholesky_.Solve(lacking_)};
  }

  void Correct(const Tally& tally) {
    const double primal = 1 / std::max(1.0, tally.maxima[kPrimalBlocking]);
    const double dual = 1 / std::max(1.0, tally.maxima[kDualBlocking]);
    const double growth = primal * tally.sums[kPrimalGrowth] + dual * tally.sums[kDualGrowth] +
                          primal * dual * tally.sums[kJointGrowth];
    const double left = std::clamp(1 + growth / products_, 0.0, 1.0);
    // Products that ran ahead of the smooth costs would pin variables to the wrong limits.
    const double aim =
        std::max(std::max(1e-3, left * left * left) * products_, std::min(products_, lag_));
    const double centre = aim / product_count_;
    // The second-order term of a prediction that is soon blocked, or whose costs bend, would
    // mislead.
    const double bend = lag_ > 0.01 * products_ ? 0 : std::min(1.0, 3 * std::sqrt(primal * dual));
    for (size_t period = 0; period < periods_; ++period) {
      lacking_[period] -= centre * tally.sums[kPredictSums + period] +
                          bend * tally.sums[kPredictSums + periods_ + period];
    }
    question_ = {kCorrect, cholesky_.Solve(lacking_)};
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
    const double gap = market_.period_hours * products_ * (1 - std::min(primal, dual));
    const bool review = ++steps_ == kMostSteps ||
                        gap <= market_.tolerance * std::max(1.0, std::abs(cost_)) ||
                        gap <= 1e-9 * std::abs(cost_);
    question_ = {kAdvance, {primal, dual, review ? 1.0 : 0.0}};
  }

  // Where no device is at the margin, a price drifts towards the penalties. It is then told as the
  // cost of one more unit, or else of the last one.
  std::vector<double> MarginalPrices(std::span<const double> inverse_rooms) const {
    std::vector<double> prices = price_;
    for (size_t period = 0; period < periods_; ++period) {
      const double down = inverse_rooms[2 * period];
      const double up = inverse_rooms[2 * period + 1];
      double& price = prices[period];
      if (std::abs(price) < 1e-3 * goal_price_) continue;
      price = up > 0 ? price + 1 / up : down > 0 ? price - 1 / down : 0;
    }
    return prices;
  }

  Review Reviewed(Tally& tally) {
    const Barrier::Standing own = imbalance_->Review();
    AddStanding(own, tally);
    const std::vector<double>& sums = tally.sums;
    const double size = std::ranges::max(ListOf(sums, kMagnitude, periods_));
    Proof proof{.amount = amount_,
                .resolution = kResolution * std::max(size, 1e-3 * size_),
                .lack = {.missed = sums[kMissed]},
                .cost = sums[kPlanCost],
                .held = holds_ > 0};
    double model_residual = sums[kResidual];
    double plan_residual = sums[kResidual];
    double worth = sums[kResidualWorth];
    for (size_t period = 0; period < periods_; ++period) {
      const double missing = amount_[period] - ListOf(sums, kPlanUsed, periods_)[period];
      const double residual = amount_[period] - ListOf(sums, kModelUsed, periods_)[period];
      proof.lack.imbalance += std::abs(missing);
      plan_residual += std::abs(missing - own.supply[period]);
      model_residual += std::abs(residual);
      worth += price_[period] * residual;
    }
    const double hours = market_.period_hours;
    const bool balanced = proof.lack.imbalance <= proof.resolution;
    const double allowed = market_.tolerance * std::max(1.0, std::abs(proof.cost));
    Review review{
        .residual = plan_residual / proof.resolution,
        .confined = sums[kConfined] > 0,
        .overflows = sums[kOverflow] > proof.resolution / 2,
        .wasteful = sums[kWasteful] > proof.resolution / 2,
        .strict_bound = hours * (sums[kModelCost] + sums[kPenalty] - sums[kRegret] + worth)};
    review.spent = hours * (sums[kProducts] + sums[kLag]) <=
                   kAim * std::max(allowed, 1e-9 * std::abs(proof.cost));
    review.solved = hours * sums[kRegret] <= kAim * allowed && model_residual <= proof.resolution;
    // In a shortfall the prices are penalties, and would magnify mere rounding. There the bound is
    // for the amounts that the programs reach.
    proof.bound = balanced && proof.lack.missed == 0 ? review.strict_bound
                                                     : hours * (sums[kModelCost] - sums[kRegret]);
    review.gap = std::max(proof.cost - proof.bound, hours * sums[kRegret]) / allowed;
    proof.converged = review.gap <= 0.9 && review.residual <= 1 && !review.confined;
    review.verdict = {.kind = balanced ? Verdict::Kind::kBalanced : Verdict::Kind::kShortfall,
                      .award = {kAward, {static_cast<double>(reviews_++)}},
                      .price = MarginalPrices(tally.maxima),
                      .proof = std::move(proof)};
    return review;
  }

  // If so, there is a verdict, or the next pass has started.
  bool EndsPass(const Review& review) {
    const bool better = !best_ || review.error() < best_->error();
    const bool gains = !best_ || review.error() < 0.9 * best_->error();
    idle_reviews_ = gains || !review.spent ? 0 : idle_reviews_ + 1;
    if (better) best_ = review;
    if (holds_ == 0 && !review.confined) free_bound_ = std::max(free_bound_, review.strict_bound);
    const bool stuck = idle_reviews_ >= kPatience || steps_ == kMostSteps;
    if (!stuck && (review.gap > kAim || review.residual > 0.3) &&
        !(review.solved && review.wasteful))
      return false;

    if (review.confined) {
      size_ *= kWidening;
      free_bound_ = -kInfinity;
      if (widenings_++ < kMostWidenings) Start(kHoldNone);
    } else if (review.overflows && !best_->verdict.proof->converged && holds_ <= kMostHolds) {
      Start(review.wasteful && holds_ < kMostHolds ? kHoldWasteful : kHoldAll);
    } else {
      Conclude();
    }
    return true;
  }

  void Conclude() {
    verdict_ = best_->verdict;
    Proof& proof = *verdict_.proof;
    const bool whole = verdict_.kind == Verdict::Kind::kBalanced && proof.lack.missed == 0;
    // A pass in which batteries were held says nothing of the plans that it left out.
    if (proof.held) proof.bound = whole ? free_bound_ : -kInfinity;
    if (best_->confined || (!whole && !proof.converged)) proof.bound = -kInfinity;
  }

  Market market_;
  size_t periods_;
  std::vector<double> amount_;
  std::optional<Question> question_ = Question{.kind = kSize};
  Verdict verdict_;

  double size_ = 0;
  double devices_ = 1;
  double goal_price_ = 0;
  double imbalance_price_ = 0;
  int widenings_ = 0;
  int holds_ = 0;
  // The best bound from before any battery was held.
  double free_bound_ = -kInfinity;

  // Of this pass.
  std::optional<Barrier> imbalance_;
  std::vector<double> price_;
  std::optional<Review> best_;
  size_t steps_ = 0;
  int reviews_ = 0;
  int idle_reviews_ = 0;

  // Of this step.
  Cholesky cholesky_;
  std::vector<double> lacking_;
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

}  // namespace evenkeel
