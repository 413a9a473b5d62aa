#include "solver/allocation/clearing.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solver/allocation/interior_auctioneer.h"
#include "solver/allocation/interior_bidder.h"
#include "solver/allocation/interior_sweeps.h"
#include "solver/allocation/price_clearing.h"

namespace evenkeel::math {
namespace {

// A tally grows with the square of the periods, and must fit into one message.
constexpr int kMostCoupledPeriods = 1500;

// No agent knows the others' devices, so each is ready for both kinds of clearing. The last maximum
// of the opening tells the root whether any device has a coupling.
class EitherBidder final : public Bidder {
 public:
  EitherBidder(const Device& device, const Market& market)
      : coupled_(device.coupling != nullptr),
        periods_(market.periods),
        by_price_(MakePriceBidder(device)),
        interior_(device, market) {}

  Tally Open() override {
    Tally tally = by_price_->Open();
    tally.maxima.push_back(coupled_ ? 1 : 0);
    return tally;
  }

  std::optional<Tally> Answer(const Question& question) override {
    if (!coupled_ && question.kind < interior::kSize) return by_price_->Answer(question);
    if (periods_ > kMostCoupledPeriods) return std::nullopt;
    Tally tally = interior::EmptyTally(question.kind, periods_);
    if (!interior_.AddAnswer(question, tally)) return std::nullopt;
    // An overflow still has to reach the root, which then ends the clearing.
    for (double& sum : tally.sums) sum = std::isfinite(sum) ? sum : kInfinity;
    for (double& maximum : tally.maxima) maximum = std::isnan(maximum) ? kInfinity : maximum;
    return tally;
  }

  std::optional<std::vector<double>> Target(const Question& award) override {
    return coupled_ || IsCoupledAward(award) ? interior_.Target(award) : by_price_->Target(award);
  }

 private:
  bool coupled_;
  int periods_;
  std::unique_ptr<Bidder> by_price_;
  InteriorBidder interior_;
};

}  // namespace

bool Tally::Add(const Tally& other) {
  if (sums.size() != other.sums.size() || maxima.size() != other.maxima.size()) return false;
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += other.sums[i];
  for (size_t i = 0; i < maxima.size(); ++i) maxima[i] = std::max(maxima[i], other.maxima[i]);
  return true;
}

bool IsCoupledAward(const Question& award) { return award.kind == interior::kAward; }

absl::Status CheckTakesCoupling(const Market& market, bool by_trades_alone) {
  if (market.sense == Sense::kAtMost) {
    return absl::InvalidArgumentError(
        "at_most takes only devices whose periods are independent; use the sense equal");
  }
  if (by_trades_alone) {
    return absl::InvalidArgumentError(
        "rcd takes only devices whose periods are independent; use the method auto");
  }
  if (market.periods > kMostCoupledPeriods) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a device that couples its periods allows at most ", kMostCoupledPeriods, " periods"));
  }
  return absl::OkStatus();
}

std::unique_ptr<Bidder> Bidder::For(const Device& device, const Market& market) {
  return std::make_unique<EitherBidder>(device, market);
}

std::unique_ptr<Auctioneer> Auctioneer::For(const Market& market, std::span<const double> amount,
                                            const Tally& opening) {
  Tally ranges = opening;
  const bool coupled = !ranges.maxima.empty() && ranges.maxima.back() > 0;
  if (!ranges.maxima.empty()) ranges.maxima.pop_back();
  if (coupled && CheckTakesCoupling(market, false).ok()) {
    return MakeInteriorAuctioneer(market, amount);
  }
  return MakePriceAuctioneer(market.sense, amount, coupled ? Tally{} : ranges);
}

}  // namespace evenkeel::math
