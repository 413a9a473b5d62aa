// The Auctioneer of a clearing of coupled periods. It runs a primal-dual interior-point method over
// all devices' programs, of which it sees only the rows that balance each period. One step takes
// three sweeps; barrier.h describes the bidders' side.
//
// A *pass* is one run of the method from a fresh start. Another pass follows if the steps jam, if a
// stand-in for a missing limit turns out to bind, or if a battery with losses charges and
// discharges at once, which is convex but impossible. That battery is then *held* to one direction
// in the periods concerned.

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
