#include "solver/projection/solve.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "solver/base/status_macros.h"
#include "solver/design/design.h"
#include "solver/sampling/stepper.h"
#include "solver/termination.h"

namespace evenkeel::math::projection {
namespace {

class Duals {
 public:
  explicit Duals(std::span<const Member> members)
      : multipliers_(members.begin(), members.end()), dimension_(members.front().dimension()) {}

  void StepAll(int64_t steps) {
    GroupSums pull(dimension_);
    Point point(dimension_);
    while (steps-- > 0) {
      pull.Clear();
      for (const Multiplier& each : multipliers_) each.AddTo(pull);
      pull.Meet(point);
      for (Multiplier& each : multipliers_) each.StepWithMomentum(point, pull.agreement < 0);
    }
  }

  void StepGroups(std::span<const int> agents, size_t tau) {
    GroupSums pull(dimension_);
    Point point(dimension_);
    for (; !agents.empty(); agents = agents.subspan(tau)) {
      pull.Clear();
      for (const int agent : agents.first(tau)) multipliers_[agent].AddTo(pull);
      pull.Meet(point);
      for (const int agent : agents.first(tau)) multipliers_[agent].Step(point);
    }
  }

  void DropMomentum() {
    for (Multiplier& each : multipliers_) each.Recentre(Point(dimension_), /*keep_momentum=*/false);
  }

  void Certify(Certifier& certifier, int64_t steps) {
    Census census(dimension_);
    for (const Multiplier& each : multipliers_) census.Add(each.sigma(), each.x(), each.u());
    const Point point = census.Meeting();
    const Point drift = census.Drift();
    std::vector<Measurement> evidence;
    evidence.reserve(multipliers_.size());
    for (Multiplier& each : multipliers_) {
      evidence.push_back(each.Measure(point, drift));
      each.Recentre(drift, /*keep_momentum=*/true);
    }
    certifier.Check(point, evidence, steps);
  }

 private:
  std::vector<Multiplier> multipliers_;
  size_t dimension_;
};

absl::StatusOr<Stepper> MakeStepper(std::span<const Member> members, const SolveOptions& options) {
  std::vector<design::Constants> constants(members.size());
  std::ranges::transform(members, constants.begin(),
                         [](const Member& member) { return ConstantsFor(member.sigma()); });
  const auto keep_going = [&] {
    return ReportProgress(options.on_progress, {}) == StopRequest::kNone;
  };
  EK_ASSIGN_OR_RETURN(GroupSampler sampler,
                      design::MakeSampler(*options.graph, options.tau, options.probabilities,
                                          constants, {.keep_going = keep_going}));
  const double nanoseconds = 20 + 5 * static_cast<double>(members.front().dimension());
  return Stepper(std::move(sampler), members.size(),
                 {.seed = options.seed, .threads = options.threads, .nanoseconds = nanoseconds});
}

}  // namespace

absl::StatusOr<Answer> Solve(std::span<const Member> members, double tolerance,
                             const SolveOptions& options) {
  std::optional<Stepper> stepper;
  if (options.method == Method::kRcd && members.size() > 1) {
    EK_ASSIGN_OR_RETURN(stepper, MakeStepper(members, options));
  }
  Duals duals(members);
  Certifier certifier(tolerance, members.size(), stepper ? options.tau : members.size(),
                      options.max_steps);
  const Answer& answer = certifier.answer();
  for (int64_t steps = 0;;) {
    duals.Certify(certifier, steps);
    if (answer.outcome) return answer;
    const StopRequest stop_request = ReportProgress(
        options.on_progress, {.steps = steps, .objective = answer.objective, .gap = answer.gap});
    if (stop_request != StopRequest::kNone) {
      Answer stopped = answer;
      stopped.SetTermination(Decide({}, {.stop_request = stop_request}));
      return stopped;
    }
    const int64_t stretch = std::min(certifier.Stretch(), options.max_steps - steps);
    steps += stretch;
    if (certifier.widened() && stepper) {
      stepper.reset();
      duals.DropMomentum();
    }
    if (stepper) {
      stepper->Run(stretch,
                   [&](std::span<const int> agents) { duals.StepGroups(agents, options.tau); });
    } else {
      duals.StepAll(stretch);
    }
  }
}

}  // namespace evenkeel::math::projection
