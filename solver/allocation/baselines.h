// The two methods with which Necoara, Nesterov and Glineur compare theirs in section 6. In both,
// all agents step at once. Agent i has the slope g_i, the curvature L_i and d_i neighbours.
//
// center-free is their (5) with Metropolis weights:
//   x_i += sum over neighbours j of (g_j - g_i) / max((d_i + 1) L_i, (d_j + 1) L_j)
// projected-gradient is:
//   x_i -= (g_i - mean g) / max L
//
// Both are stated here as flows over edges, so that the ledger can pay them. An edge has two
// *sides*. Under center-free these are the agents at its ends. Under projected-gradient the edges
// form a tree, and a side is the whole subtree at that end.

#ifndef EVENKEEL_SOLVER_ALLOCATION_BASELINES_H_
#define EVENKEEL_SOLVER_ALLOCATION_BASELINES_H_

#include <algorithm>
#include <span>

#include "absl/status/status.h"
#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

inline bool IsBaseline(Method method) {
  return method == Method::kCenterFree || method == Method::kProjectedGradient;
}

// InvalidArgument unless the device has a smooth cost and no limits, under the sense kEqual. The
// message is a rule, such as "has a min, but method center-free takes only ...".
absl::Status CheckTakesBaseline(const Device& device, const Market& market, Method method);

// One side of an edge, in one period and in the pool's unit.
struct EdgeSide {
  // A side that consists of one agent, which has `degree` edges.
  static EdgeSide Of(const Curve& curve, double holding, int degree, Method method);

  void Add(const EdgeSide& more) {
    slopes += more.slopes;
    curvature = std::max(curvature, more.curvature);
    agents += more.agents;
  }

  // The sum of its agents' g.
  double slopes = 0;
  // Their greatest L, or under center-free, (d + 1) L.
  double curvature = 0;
  double agents = 0;
};

// What flows from `other` to `own` in one step. Swapping the sides negates it exactly, so both ends
// of an edge come to the same amount by themselves.
double Inflow(const EdgeSide& own, const EdgeSide& other, Method method);

// Steps from StartingHoldings until the run has an outcome. `price` is used only for the bound.
// The devices must have passed CheckTakesBaseline.
absl::Status RunBaseline(const Problem& problem, const SolveOptions& options,
                         std::span<const double> price, Solution& solution);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_BASELINES_H_
