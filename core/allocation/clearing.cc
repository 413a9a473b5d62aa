#include "core/allocation/clearing.h"

#include <algorithm>

#include "core/allocation/price_clearing.h"

namespace evenkeel {

bool Tally::Add(const Tally& other) {
  if (sums.size() != other.sums.size() || maxima.size() != other.maxima.size()) return false;
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += other.sums[i];
  for (size_t i = 0; i < maxima.size(); ++i) maxima[i] = std::max(maxima[i], other.maxima[i]);
  return true;
}

// Both sides must choose the same pair, from what all agents agree on. A price search for each
// period serves every market whose periods are independent.

std::unique_ptr<Bidder> Bidder::For(const Device& device, const Market& /*market*/) {
  return MakePriceBidder(device);
}

std::unique_ptr<Auctioneer> Auctioneer::For(const Market& market, std::span<const double> amount,
                                            const Tally& opening) {
  return MakePriceAuctioneer(market.sense, amount, opening);
}

}  // namespace evenkeel
