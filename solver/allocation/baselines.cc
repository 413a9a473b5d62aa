#include "solver/allocation/baselines.h"

#include <cmath>
#include <cstdint>
#include <numeric>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/stall_watch.h"
#include "solver/allocation/trade.h"
#include "solver/termination.h"

namespace evenkeel::math {
namespace {

// Why the baselines cannot take the device, as a phrase for an error message. Null if they can.
const char* WhyNotSmooth(const Device& device) {
  if (device.coupling != nullptr) return "ties its periods together";
  for (int period = 0; period < std::ssize(device.curves); ++period) {
    const Curve& curve = device.curves[period];
    if (std::holds_alternative<LogUtility>(curve.cost)) {
      return "has a log utility, whose curvature has no bound";
    }
    const Interval limits = PoolLimits(device, period);
    const bool low = std::isfinite(limits.low);
    const bool high = std::isfinite(limits.high);
    if (low && high) return "has a min and a max";
    if (low || high) return low == (curve.weight > 0) ? "has a min" : "has a max";
    const auto* points = std::get_if<PiecewiseLinear>(&curve.cost);
    if (points != nullptr && points->pieces().size() > 1) return "has a cost with a kink";
  }
  return nullptr;
}

// The steps of all agents in one process.
class BaselineStepper {
 public:
  BaselineStepper(const Problem& problem, const SolveOptions& options)
      : problem_(problem),
        method_(options.method),
        graph_(method_ == Method::kCenterFree ? options.graph : nullptr),
        holdings_(StartingHoldings(problem)),
        sides_(problem.devices.size()) {}

  std::span<const double> holdings() const { return holdings_; }

  void StepAll() {
    for (period_ = 0; period_ < problem_.market.periods; ++period_) {
      for (int agent = 0; agent < agents(); ++agent) {
        sides_[agent] = EdgeSide::Of(problem_.devices[agent].curves[period_], Holding(agent),
                                     graph_ != nullptr ? graph_->Degree(agent) : 0, method_);
      }
      // Measured from one of them, the slopes keep their digits in sums as they draw together.
      const double base = sides_.front().slopes;
      for (EdgeSide& side : sides_) side.slopes -= base;
      if (graph_ == nullptr) {
        StepAgainstRest();
      } else if (graph_->complete()) {
        StepAmongAll();
      } else {
        StepAlongEdges();
      }
    }
  }

 private:
  int agents() const { return static_cast<int>(sides_.size()); }
  double& Holding(size_t agent) { return holdings_[agent * problem_.market.periods + period_]; }

  // The step of projected-gradient: each agent is one side, and all others together are the other.
  void StepAgainstRest() {
    EdgeSide all;
    for (const EdgeSide& side : sides_) all.Add(side);
    for (int agent = 0; agent < agents(); ++agent) {
      const EdgeSide rest = {all.slopes - sides_[agent].slopes, all.curvature, all.agents - 1};
      Holding(agent) += Inflow(sides_[agent], rest, method_);
    }
  }

  void StepAlongEdges() {
    for (int agent = 0; agent < agents(); ++agent) {
      double inflow = 0;
      for (int index = 0, degree = graph_->Degree(agent); index < degree; ++index) {
        inflow += Inflow(sides_[agent], sides_[graph_->Neighbour(agent, index)], method_);
      }
      Holding(agent) += inflow;
    }
  }

  // StepAlongEdges for a complete graph, in linear time. A pair's weight is that of its more curved
  // agent, so running sums over the agents in order of curvature cover all pairs.
  void StepAmongAll() {
    const auto curvature = [this](int agent) { return sides_[agent].curvature; };
    if (order_.empty()) {
      order_.resize(sides_.size());
      std::iota(order_.begin(), order_.end(), 0);
    }
    if (!std::ranges::is_sorted(order_, {}, curvature)) std::ranges::sort(order_, {}, curvature);
    const auto weight = [&](int agent) { return curvature(agent) > 0 ? 1 / curvature(agent) : 0; };
    EdgeSide flatter;
    for (const int agent : order_) {
      Holding(agent) += weight(agent) * (flatter.slopes - flatter.agents * sides_[agent].slopes);
      flatter.Add(sides_[agent]);
    }
    double weights = 0;
    double pull = 0;
    for (int place = agents() - 1; place >= 0; --place) {
      const int agent = order_[place];
      Holding(agent) += pull - weights * sides_[agent].slopes;
      weights += weight(agent);
      pull += weight(agent) * sides_[agent].slopes;
    }
  }

  const Problem& problem_;
  Method method_;
  // Null under projected-gradient.
  const Graph* graph_;
  std::vector<double> holdings_;
  int period_ = 0;
  std::vector<EdgeSide> sides_;
  std::vector<int> order_;
};

}  // namespace

absl::Status CheckTakesBaseline(const Device& device, const Market& market, Method method) {
  const char* flaw =
      market.sense == Sense::kAtMost ? "is under the limit of sense at_most" : WhyNotSmooth(device);
  if (flaw == nullptr) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      flaw, ", but method ", std::string(MethodName(method)),
      " takes only smooth costs without limits, such as a share's with no min or max; use auto"));
}

EdgeSide EdgeSide::Of(const Curve& curve, double holding, int degree, Method method) {
  const Quote quote = MakeQuote(curve, Sense::kEqual, holding, 0);
  // Without the 1, an even ring oscillates.
  const int factor = method == Method::kCenterFree ? degree + 1 : 1;
  return {.slopes = quote.slope_up, .curvature = factor * quote.curvature, .agents = 1};
}

double Inflow(const EdgeSide& own, const EdgeSide& other, Method method) {
  const double curvature = std::max(own.curvature, other.curvature);
  // In a bounded problem, linear costs all have one slope.
  if (curvature == 0 || own.agents == 0 || other.agents == 0) return 0;
  if (method == Method::kCenterFree) return (other.slopes - own.slopes) / curvature;
  const double reduced = own.agents * other.agents / (own.agents + other.agents);
  return reduced * (other.slopes / other.agents - own.slopes / own.agents) / curvature;
}

absl::Status RunBaseline(const Problem& problem, const SolveOptions& options,
                         std::span<const double> price, Solution& solution) {
  if (options.method == Method::kCenterFree &&
      (options.graph == nullptr || options.graph->size() != std::ssize(problem.devices))) {
    return absl::InvalidArgumentError("center-free needs a topology with one node for each agent");
  }
  constexpr int64_t kPatienceInSteps = 1000;
  BaselineStepper stepper(problem, options);
  StallWatch watch(kPatienceInSteps);
  for (;; ++solution.steps) {
    const AnswerEvidence plan =
        AdoptHoldings(problem, stepper.holdings(), price, options.threads, solution);
    RunEvidence run;
    if (!Decide(plan).outcome) {
      run.stop_request = ReportProgress(options.on_progress, ProgressOf(solution));
      run.out_of_steps = solution.steps >= options.max_steps;
      if (!run.out_of_steps && watch.Stalled(solution)) run.stall = Stall{Algorithm::kBaseline};
    }
    solution.SetTermination(Decide(plan, run));
    if (solution.outcome) return absl::OkStatus();
    stepper.StepAll();
  }
}

}  // namespace evenkeel::math
