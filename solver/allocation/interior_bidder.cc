#include "solver/allocation/interior_bidder.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>

#include "solver/allocation/interior_sweeps.h"
#include "solver/allocation/offer.h"
#include "solver/allocation/storage.h"

namespace evenkeel::math {
namespace {

// Whether the battery plainly charges and discharges at once.
bool Wasteful(const Barrier::Opposed& flows) {
  return std::min(flows.charge, flows.discharge) > 1e-5 * flows.power;
}

}  // namespace

bool InteriorBidder::WellFormed(const Question& question) const {
  const std::vector<double>& values = question.values;
  // Checks that all values are finite: zero times a number is zero only then. This runs for every
  // bidder in each sweep, so it is vectorised.
  double sum = 0;
  WithSimd([&] {
    Vec4 zeros;
    for (size_t at = 0; at < values.size(); at += kLanes) zeros += Vec4::Load(values, at) * 0;
    sum = zeros.Sum();
  });
  if (sum != 0) return false;
  const size_t periods = market_.periods;
  switch (question.kind) {
    case interior::kSize:
      return values.empty();
    case interior::kSteepest:
      return values.size() == 1 && values[0] > 0;
    case interior::kStart:
      return values.size() == 6 &&
             std::min({values[0], values[1], values[2], values[4], values[5]}) > 0;
    case interior::kAdvance:
      return barrier_ && values.size() == 3 && std::ssize(plans_) < interior::kMostReviews;
    case interior::kPredict:
      return barrier_ && values.size() == periods;
    case interior::kCorrect:
      return barrier_ && values.size() == periods + 2;
    default:
      return false;
  }
}

bool InteriorBidder::AddAnswer(const Question& question, Tally& tally) {
  if (!WellFormed(question)) return false;
  if (question.kind == interior::kSize) {
    AddSize(tally);
  } else if (question.kind == interior::kSteepest) {
    tally.maxima[0] = std::max(tally.maxima[0], Steepest(question.values[0]));
  } else {
    if (question.kind == interior::kStart) Start(question);
    interior::AddStep(question, *barrier_, tally);
    if (interior::AsksReview(question)) AddReview(tally);
  }
  return true;
}

void InteriorBidder::AddSize(Tally& tally) const {
  double need = 0;
  double limit = 0;
  for (int period = 0; period < market_.periods; ++period) {
    const Interval limits = PoolLimits(*device_, period);
    need = std::max(need, std::abs(Anchor(limits)));
    for (const double end : {limits.low, limits.high}) {
      if (std::isfinite(end)) limit = std::max(limit, std::abs(end));
    }
  }
  tally.sums[interior::kNeed] += need;
  if (limit == 0) return;
  tally.sums[interior::kLimited] += 1;
  tally.sums[interior::kLogLimit] += std::log(limit);
}

double InteriorBidder::Steepest(double size) const {
  double steepest = 0;
  for (const Curve& curve : device_->curves) {
    const Offer offer(curve);
    if (offer.fixed()) continue;
    auto [low, high] = std::minmax({offer.Setpoint(-size), offer.Setpoint(size)});
    // A log's slope has no bound near zero.
    if (std::holds_alternative<LogUtility>(curve.cost)) low = std::max(low, high / 100);
    const double slope = std::max(-SlopeAbove(curve.cost, low), SlopeAbove(curve.cost, high));
    steepest = std::max(steepest, slope / std::abs(curve.weight));
  }
  const auto* peak =
      device_->coupling ? std::get_if<PeakCharge>(&device_->coupling->kind) : nullptr;
  return steepest + (peak != nullptr ? peak->price / market_.period_hours : 0);
}

void InteriorBidder::Start(const Question& question) {
  const std::vector<double>& values = question.values;
  const auto is = [&](interior::Hold hold) { return values[3] == static_cast<double>(hold); };
  directions_.resize(market_.periods, Direction::kEither);
  if (barrier_ && !is(interior::kHoldNone)) {
    for (const Barrier::Opposed& flows : barrier_->opposed()) {
      if (is(interior::kHoldWasteful) && !Wasteful(flows)) continue;
      directions_[flows.period] =
          flows.discharge > flows.charge ? Direction::kDischarge : Direction::kCharge;
    }
  }
  plans_.clear();
  double range = 0;
  for (int period = 0; period < market_.periods; ++period) {
    const Interval limits = PoolLimits(*device_, period);
    range = std::max(range, limits.high - limits.low);
  }
  // The multiplicity is the device's size, counted in usual devices, to the power 3/4. That power
  // takes the fewest steps in large towns.
  const double size = std::max(1.0, std::min(range, values[5]) / values[4]);
  const double multiplicity = std::sqrt(size * std::sqrt(size));
  barrier_.emplace(ProgramOf(*device_, market_, {values[0], values[1]}, directions_), values[2],
                   multiplicity);
}

void InteriorBidder::AddReview(Tally& tally) {
  const Barrier::Assessment assessment = barrier_->Review();
  interior::AddAssessment(assessment, tally);
  Position position = FollowInTurn(*device_, market_, assessment.supply);
  const size_t periods = market_.periods;
  const std::span<double> used = ListOf(tally.sums, interior::kPlanUsed, periods);
  const std::span<double> magnitude = ListOf(tally.sums, interior::kMagnitude, periods);
  double off = 0;
  for (size_t period = 0; period < periods; ++period) {
    used[period] += position.used[period];
    magnitude[period] += std::abs(position.used[period]);
    const Interval room = assessment.price_room[period];
    double* inverses = &tally.maxima[2 * period];
    inverses[0] = std::max(inverses[0], 1 / std::max(room.low, 1 / kLargest));
    inverses[1] = std::max(inverses[1], 1 / std::max(room.high, 1 / kLargest));
    off += std::abs(position.used[period] - assessment.supply[period]);
  }
  tally.sums[interior::kPlanCost] += position.cost;
  tally.sums[interior::kMissed] += position.missed;
  const std::vector<Barrier::Opposed> opposed = barrier_->opposed();
  if (!opposed.empty()) tally.sums[interior::kOverflow] += off;
  if (std::ranges::any_of(opposed, Wasteful)) {
    tally.sums[interior::kWasteful] += off;
  }
  plans_.push_back(std::move(position.used));
}

std::optional<std::vector<double>> InteriorBidder::Target(const Question& award) const {
  if (award.kind != interior::kAward || award.values.size() != 1) return std::nullopt;
  const double review = award.values[0];
  const bool known = review >= 0 && review < static_cast<double>(plans_.size());
  if (!known) return std::nullopt;
  return plans_[static_cast<size_t>(review)];
}

std::vector<double> InteriorBidder::Supply() const {
  return barrier_ ? barrier_->Review().supply : std::vector<double>(market_.periods);
}

}  // namespace evenkeel::math
