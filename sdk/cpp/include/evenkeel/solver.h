// Evenkeel's solver for C++ programs: agents share a total at least cost, with a proof.
//
// This header needs only the standard library, and what it declares stays compatible.

#ifndef EVENKEEL_SOLVER_H_
#define EVENKEEL_SOLVER_H_

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace evenkeel::solver {

// quadratic * x^2 + linear * x + constant, with quadratic >= 0.
struct Quadratic {
  double quadratic = 0;
  double linear = 0;
  double constant = 0;
};

// Convex and piecewise linear, through these (x, cost), and extended past both ends.
struct Points {
  std::vector<std::pair<double, double>> points;
};

// Any convex cost. It needs finite limits, and is asked only between them, on the calling thread.
struct Function {
  std::function<double(double x)> value;
  // The derivative; at a kink, anything between those of its sides. Like `value`, it may be
  // infinite at a limit.
  std::function<double(double x)> slope;
};

struct Agent {
  // For messages.
  std::string name;
  double min = 0;
  double max = std::numeric_limits<double>::infinity();
  std::variant<Quadratic, Points, Function> cost;
  // Not zero.
  double weight = 1;
};

// Minimise the summed cost, with the sum of weight * x equal to `total`.
struct Problem {
  double total = 0;
  std::vector<Agent> agents;
  // Makes the total a cap.
  bool at_most = false;
  // The relative gap that counts as optimal.
  double tolerance = 1e-6;
};

enum class Status {
  // (cost - bound) / max(1, |cost|) is within the tolerance.
  kOptimal,
  // The limits cannot meet the total. The plan comes nearest, and is the cheapest that does.
  kShortfall,
  // Rounding ended the search before the proof. The plan keeps all limits.
  kStopped,
};

struct Result {
  Status status = Status::kStopped;
  // One for each agent.
  std::vector<double> x;
  double cost = 0;
  // No plan costs less.
  std::optional<double> bound;
  // The cost of one more unit of the total.
  double price = 0;
  // The total less the sum of weight * x. Never positive under `at_most`.
  double shortfall = 0;
};

// Throws std::invalid_argument, naming the agent and the rule, if the problem is malformed or
// unbounded, or if a Function is seen not to be convex. What a Function throws is passed on.
// Several threads may call it at once.
Result Solve(const Problem& problem);

}  // namespace evenkeel::solver

#endif  // EVENKEEL_SOLVER_H_
