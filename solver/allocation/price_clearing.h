// The Bidder and the Auctioneer of a clearing whose periods are independent. Each period has a
// PriceSearch of its own, and one sweep carries the questions of all of them.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_
#define EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_

#include <memory>
#include <span>

#include "solver/allocation/clearing.h"

namespace evenkeel::math {

// `device` must outlive the bidder.
std::unique_ptr<Bidder> MakePriceBidder(const Device& device);
// `opening` is the sum of the bidders' Open() tallies.
std::unique_ptr<Auctioneer> MakePriceAuctioneer(Sense sense, std::span<const double> amount,
                                                const Tally& opening);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PRICE_CLEARING_H_
