// Problems for the tests of the core, and checks that share no formula with it.

#ifndef EVENKEEL_TESTS_SOLVER_PROBLEMS_H_
#define EVENKEEL_TESTS_SOLVER_PROBLEMS_H_

#include <vector>

#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"
#include "solver/random.h"

namespace evenkeel::math {

inline Curve Linear(double price, double min, double max) {
  return {min, max, 1, Quadratic{.linear = price}};
}

Cost Points(const std::vector<PiecewiseLinear::Point>& points);

// One period. The agents are named a, b, c...
Problem Sharing(double total, const std::vector<Curve>& curves, Sense sense = Sense::kEqual);

// Any form, weight and limits. Small whole numbers make ties and exact fits common.
Curve RandomCurve(Random& random);
// Up to 12 agents and 3 periods. It may be unbounded or short.
Problem RandomProblem(Random& random);

// Fails the test where Solve gives an error.
Solution Solved(const Problem& problem, const SolveOptions& options = {});

// The Karush-Kuhn-Tucker conditions, by trial moves: at the solution's price no agent gains by any
// other x, and the plan meets the total or cannot come nearer.
void ExpectEquilibrium(const Problem& problem, const Solution& solution);

}  // namespace evenkeel::math

#endif  // EVENKEEL_TESTS_SOLVER_PROBLEMS_H_
