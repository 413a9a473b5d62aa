// The clearing of independent periods: one PriceSearch each, all sharing the same sweeps.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_
#define EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_

#include <memory>
#include <span>

#include "solver/allocation/clearing.h"

namespace evenkeel::math {

std::unique_ptr<Bidder> MakePriceBidder(const Device& device);
std::unique_ptr<Auctioneer> MakePriceAuctioneer(Sense sense, std::span<const double> amount,
                                                const Tally& opening);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_
