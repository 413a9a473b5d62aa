// The root's side of a clearing of coupled periods: a primal-dual interior-point method, of which
// the root sees only the balance rows. One step takes three sweeps.

#ifndef EVENKEEL_SOLVER_ALLOCATION_INTERIOR_AUCTIONEER_H_
#define EVENKEEL_SOLVER_ALLOCATION_INTERIOR_AUCTIONEER_H_

#include <memory>
#include <span>

#include "solver/allocation/clearing.h"

namespace evenkeel::math {

std::unique_ptr<Auctioneer> MakeInteriorAuctioneer(const Market& market,
                                                   std::span<const double> amount);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_INTERIOR_AUCTIONEER_H_
