// A *network* is a set of flows that share links: minimise the flows' summed cost, with A * rates
// <= capacities. This is Application III in section 2.1 of Necoara and Clipici. In its dual each
// link has a price, and each flow chooses its rate by the sum of the prices along its route.
//
// A flow's *refuge* is the rate to which it is taken back when a link is overloaded: the limit that
// relieves all of its links, if it has one, and otherwise its rate nearest to zero.

#ifndef EVENKEEL_SOLVER_NETWORK_FLOWS_H_
#define EVENKEEL_SOLVER_NETWORK_FLOWS_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "solver/allocation/device.h"

namespace evenkeel::math::network {

// One link of a route. The flow loads it with coefficient * rate.
struct Hop {
  int link = 0;
  // It is not zero, and may be negative.
  double coefficient = 1;
};

struct Flow {
  std::string name;
  // Its weight is 1. Its cost is strongly convex on any bounded range, unless the range is a point.
  Curve curve;
  // Sorted by link, with each link at most once.
  std::vector<Hop> route;
};

struct Network {
  // One name and one capacity for each link.
  std::vector<std::string> names;
  std::vector<double> capacities;
  std::vector<Flow> flows;
};

// Each vector of the next three structs has a value for every link, and adds up over sets of flows.
struct Extent {
  // The least load that the flows' limits allow, which may be minus infinity.
  std::vector<double> least;
  // The load when each flow is at its refuge.
  std::vector<double> refuge;
  // The names of a flow whose log utility still has no limit, and of one whose log utility is left
  // no room. As in the message that carries them, each is empty if there is no such flow.
  std::string unlimited;
  std::string starved;
};

// The flows' answer to a step's prices.
struct Demand {
  std::vector<double> load;
  // Bounds how fast the load can fall as prices rise. See Flows::Respond.
  std::vector<double> stiffness;
};

// Rates for all flows, with what the Certifier needs to measure them.
struct Tally {
  std::vector<double> load;
  // The sum of the magnitudes of the load's terms.
  std::vector<double> magnitude;
  // One for each flow.
  std::vector<double> rates;
  double cost = 0;
  // The sums of the least cost + price * rate, and of the least price * rate, that each flow can
  // have.
  double dual = 0;
  double least_bill = 0;
};

// Some or all of a network's flows.
class Flows {
 public:
  Flows(std::vector<Flow> flows, size_t links);

  std::span<const Flow> flows() const { return flows_; }
  size_t links() const { return links_; }

  Extent Measure() const;
  // Narrows the limits to what the links allow, given each one's capacity less its least load. A
  // log utility is strongly convex only once that has bounded it.
  void Confine(std::span<const double> headroom);

  // The flow's best rate where the prices along its route add up to `price`.
  double RateAt(size_t flow, double price) const;
  // The most by which that rate changes for one unit of price: the paper's 1 / sigma.
  double Sensitivity(size_t flow) const;

  // The loads at `prices`. While no price moves by more than its `reach`, the dual's curvature is
  // at most stiffness / sqrt(reach) along each price, whatever the others do. Without a reach there
  // is no stiffness.
  void Respond(std::span<const double> prices, std::span<const double> reach, Demand& demand) const;

  // The best rates at `prices`, each taken back towards its refuge so that it keeps the least of
  // its links' `shares` of the way. Without shares it keeps all.
  Tally Quote(std::span<const double> prices, std::span<const double> shares) const;

 private:
  std::vector<Flow> flows_;
  std::vector<double> refuges_;
  size_t links_;
};

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_FLOWS_H_
