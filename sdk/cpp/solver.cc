// A Function is solved by Kelley's cutting planes. Its tangents make a cheaper problem, whose bound
// holds for the true one, and each plan adds the tangents at its own x until the two costs meet.

#include "evenkeel/solver.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "sdk/cpp/tangents.h"
#include "solver/allocation/solve.h"
#include "solver/termination.h"

namespace evenkeel::solver {
namespace {

constexpr int kMostRounds = 300;
constexpr double kLargestValue = 1e100;

bool Moderate(double value) { return std::abs(value) <= kLargestValue; }

// The public enum has no word for a search that goes on, or for near_optimal, which takes a
// battery.
Status PublicStatus(const math::Termination& termination) {
  if (termination.outcome == math::Outcome::kOptimal) return Status::kOptimal;
  return termination.outcome == math::Outcome::kShortfall ? Status::kShortfall : Status::kStopped;
}

class Search {
 public:
  explicit Search(const Problem& problem) : problem_(problem) {
    if (problem.agents.empty()) throw std::invalid_argument("agents: there are none");
    if (!Moderate(problem.total)) throw std::invalid_argument("total: must be finite");
    const bool usable = problem.tolerance > 0 && problem.tolerance < 1;
    if (!usable) throw std::invalid_argument("tolerance: must be between 0 and 1");
    model_.market = {.sense = problem.at_most ? math::Sense::kAtMost : math::Sense::kEqual,
                     .tolerance = problem.tolerance};
    model_.total = {problem.total};
    for (size_t i = 0; i < problem.agents.size(); ++i) AddAgent(i);
  }

  Result Run() {
    for (int round = 1;; ++round) {
      const absl::StatusOr<math::Solution> solution = math::Solve(model_, {});
      if (!solution.ok()) throw std::invalid_argument(std::string(solution.status().message()));
      Result result = Evaluate(*solution);
      if (result.status != Status::kStopped || round == kMostRounds || !Refine(result.x))
        return result;
    }
  }

 private:
  void Require(size_t agent, bool holds, const std::string& rule) const {
    if (!holds)
      throw std::invalid_argument(absl::StrCat("agent \"", model_.names[agent], "\": ", rule));
  }

  template <typename Value>
  Value Take(size_t agent, absl::StatusOr<Value> value) const {
    Require(agent, value.ok(), std::string(value.status().message()));
    return *std::move(value);
  }

  void AddAgent(size_t i) {
    const Agent& agent = problem_.agents[i];
    model_.names.push_back(agent.name.empty() ? absl::StrCat("#", i) : agent.name);
    Require(i,
            agent.min <= agent.max && agent.min < math::kInfinity && agent.max > -math::kInfinity,
            "min: must be a number that is not above max");
    Require(i, agent.weight != 0 && Moderate(agent.weight), "weight: must be finite, and not 0");
    math::Cost cost = std::visit([&](const auto& form) { return CostOf(i, form); }, agent.cost);
    model_.devices.push_back({.curves = {{agent.min, agent.max, agent.weight, std::move(cost)}}});
  }

  math::Cost CostOf(size_t agent, const Quadratic& cost) const {
    Require(agent, Moderate(cost.quadratic) && Moderate(cost.linear) && Moderate(cost.constant),
            "cost: must be finite");
    Require(agent, cost.quadratic >= 0, "cost: quadratic must not be negative");
    return math::Quadratic{cost.quadratic, cost.linear, cost.constant};
  }

  math::Cost CostOf(size_t agent, const Points& cost) const {
    std::vector<math::PiecewiseLinear::Point> points;
    points.reserve(cost.points.size());
    for (const auto& [x, y] : cost.points) points.push_back({x, y});
    return Take(agent, math::PiecewiseLinear::Through(points));
  }

  math::Cost CostOf(size_t agent, const Function& cost) {
    const double min = problem_.agents[agent].min;
    const double max = problem_.agents[agent].max;
    Require(agent, cost.value && cost.slope, "cost: needs both value and slope");
    Require(agent, std::max(-min, max) < 1e20, "cost: a function needs finite limits");
    Tangents& tangents = functions_.try_emplace(agent, cost, min, max).first->second;
    for (const double x : {std::midpoint(min, max), min, max}) Take(agent, tangents.Touch(x));
    return Take(agent, tangents.Model());
  }

  // Prices the model's plan at the true costs, and measures it against the model's bound.
  Result Evaluate(const math::Solution& solution) const {
    Result result = {.x = solution.x,
                     .bound = solution.bound,
                     .price = solution.price.empty() ? 0 : solution.price[0],
                     .shortfall = solution.shortfall[0]};
    for (size_t i = 0; i < result.x.size(); ++i) {
      const auto* function = std::get_if<Function>(&problem_.agents[i].cost);
      result.cost += function != nullptr
                         ? function->value(result.x[i])
                         : math::Value(model_.devices[i].curves[0].cost, result.x[i]);
    }
    // The model's bound holds for the true costs only if the model itself was solved.
    if (solution.outcome == math::Outcome::kStopped || !std::isfinite(result.cost)) return result;
    // In a shortfall the model's own cost is the least for the amount that is reached.
    const bool balanced = solution.outcome != math::Outcome::kShortfall;
    const double least = balanced ? solution.bound.value_or(-math::kInfinity) : solution.objective;
    result.status = PublicStatus(math::Decide({.error = math::RelativeGap(result.cost, least),
                                               .tolerance = problem_.tolerance,
                                               .balanced = balanced}));
    return result;
  }

  // Adds the tangents at `x`. Returns whether any model has changed.
  bool Refine(const std::vector<double>& x) {
    bool changed = false;
    for (auto& [agent, tangents] : functions_) {
      if (!Take(agent, tangents.Touch(x[agent]))) continue;
      model_.devices[agent].curves[0].cost = Take(agent, tangents.Model());
      changed = true;
    }
    return changed;
  }

  const Problem& problem_;
  math::Problem model_;
  std::map<size_t, Tangents> functions_;
};

}  // namespace

Result Solve(const Problem& problem) { return Search(problem).Run(); }

}  // namespace evenkeel::solver
