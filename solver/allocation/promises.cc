#include "solver/allocation/promises.h"

#include <algorithm>
#include <cmath>
#include <variant>

#include "solver/allocation/constants.h"
#include "solver/allocation/offer.h"
#include "solver/allocation/solve.h"
#include "solver/base/status_macros.h"

namespace evenkeel::math {
namespace {

// Whether the curve meets the paper's Assumption 2.1, a Lipschitz gradient, and has no limits.
bool SmoothAndFree(const Curve& curve) {
  const bool smooth =
      std::holds_alternative<Quadratic>(curve.cost) || std::holds_alternative<Softplus>(curve.cost);
  return smooth && curve.min <= -kNoLimit && curve.max >= kNoLimit &&
         MostCurvatureFrom(curve.cost, -kInfinity) > 0;
}

// R_i^2 of section 3.3: how far the device can be from its optimum in a plan that costs at most
// `excess` more than the best.
double SquaredReach(const Device& device, double convexity, double excess) {
  double ranges = 0;
  for (const Curve& curve : device.curves) {
    const Interval limits = Offer(curve).limits();
    ranges += (limits.high - limits.low) * (limits.high - limits.low);
  }
  return convexity > 0 ? std::min(ranges, 2 * excess / convexity) : ranges;
}

}  // namespace

absl::StatusOr<Promises> PromisesFor(const Problem& problem, const Graph& graph,
                                     const design::Rule& rule, const design::Assessment& design) {
  EK_ASSIGN_OR_RETURN(const Solution start, Solve(problem, {.max_steps = 0}));
  Promises found{.conditional = problem.market.sense == Sense::kAtMost};
  if (!start.bound) return found;
  // The gaps are divided by the hours, since the constants are those of cost rates.
  const double hours = problem.market.period_hours;
  const double excess = (start.objective - *start.bound) / hours;
  const double allowed = problem.market.tolerance * std::max(1.0, std::abs(*start.bound)) / hours;

  const std::vector<design::Constants> agents = ConstantsOf(problem.devices);
  const std::vector<design::Constants> floored = design::Floored(agents);
  bool strongly_convex = true;
  double reaches = 0;
  double curved_reaches = 0;
  // The most by which a true R_i^2 exceeds the one that `radius` designed for.
  double stretch = 0;
  for (size_t i = 0; i < agents.size(); ++i) {
    const Device& device = problem.devices[i];
    found.conditional |= !std::ranges::all_of(device.curves, SmoothAndFree);
    strongly_convex &= agents[i].convexity > 0;
    const double reach = SquaredReach(device, agents[i].convexity, excess);
    reaches += reach;
    curved_reaches += floored[i].lipschitz * reach;
    stretch = std::max(stretch, reach / (floored[i].radius * floored[i].radius));
  }

  const auto promise = [&](const char* theorem, double steps) {
    if (!std::isfinite(steps)) return;
    found.promises.push_back({theorem, excess <= allowed ? 0 : std::max(1.0, std::ceil(steps))});
  };
  // The squared size of the level set is the least of three bounds: from the paper's (19), from its
  // (11), and from its Theorem 4.1.
  const double convexity = strongly_convex ? design.convexity.value_or(0) : 0;
  double level_set = reaches / design.lambda2.value_or(0);
  if (convexity > 0) level_set = std::min(level_set, 2 * excess / convexity);
  if (rule.kind == design::Rule::Kind::kRadius && design.value) {
    level_set = std::min(level_set, stretch * *design.value);
  }
  promise("3.1", 2 * level_set / allowed);
  if (convexity > 0) {
    promise("3.2",
            std::log(std::max(excess / allowed, 1.0)) / -std::log1p(-std::min(convexity, 1.0)));
  }
  if (graph.complete() && rule.kind == design::Rule::Kind::kPower && rule.power == -1) {
    promise("3.3", (graph.size() - 1.0) / (design.groups.tau - 1.0) * 2 * curved_reaches / allowed);
  }
  return found;
}

}  // namespace evenkeel::math
