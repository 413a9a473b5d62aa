#include "solver/fit/fit.h"

#include <algorithm>

#include "solver/fit/centring.h"
#include "solver/fit/newton.h"

namespace evenkeel::math {
namespace {

// Runs `prcd` or `pcdm`. A certificate costs as much as a pass over the data, so it makes one only
// after every few passes.
FitSolution DescendByBlocks(const Dataset& data, const FitSettings& settings,
                            const BlockOptions& options) {
  constexpr int64_t kMostPasses = 32;
  constexpr int kMostIdleChecks = 50;
  const FitGraph graph(data, settings);
  BlockDescent descent(graph.problem(), *options.method, options.tau, options.seed,
                       options.threads);
  const int64_t pass = descent.steps_per_pass();
  const int64_t between_calls = pass * 50'000 / (data.matrix.values.size() + 50 * pass) + 1;
  FitSolution solution;
  Progress progress;
  FitCertificate best = {.objective = kInfinity, .residual = kInfinity};
  RunEvidence run;
  for (int idle = 0;;) {
    solution.weights = graph.Weights(descent.x());
    solution.intercept = graph.Intercept(descent.x());
    FitCertificate& now = solution.certificate;
    now = CertifyFit(data, settings, solution.weights, solution.intercept);
    if (now.bound) now.bound = std::max(*now.bound, best.bound.value_or(-kInfinity));
    idle = now.objective < best.objective || now.error() < best.error() ? 0 : idle + 1;
    if (idle == 0) best = now;
    if (idle >= kMostIdleChecks) run.stall = Stall{Algorithm::kDescent};
    run.out_of_steps = solution.steps >= options.max_steps;
    solution.SetTermination(Decide(now.Evidence(options.tolerance), run));
    if (solution.outcome) return solution;
    progress.objective = now.objective;
    progress.gap = now.error();
    const int64_t batch = std::clamp(solution.steps / 8, pass, kMostPasses * pass);
    const int64_t end = solution.steps + std::min(batch, options.max_steps - solution.steps);
    for (; solution.steps < end; ++solution.steps) {
      if (options.on_progress && solution.steps % between_calls == 0) {
        progress.steps = solution.steps;
        run.stop_request = ReportProgress(options.on_progress, progress);
        if (run.stop_request != StopRequest::kNone) break;
      }
      descent.Step();
    }
    descent.MoveTo(descent.x());
  }
}

}  // namespace

FitSolution SolveFit(const Dataset& data, const FitSettings& settings,
                     const BlockOptions& options) {
  if (options.method) return DescendByBlocks(data, settings, options);
  // A column that lies far from zero is nearly parallel to the intercept, so it is centred first.
  const FarColumns far = settings.intercept ? FindFarColumns(data.matrix) : FarColumns();
  if (far.empty()) return SolveByNewton(data, settings, options);
  Dataset centred = {.matrix = {.row_count = data.row_count()}, .labels = data.labels};
  for (int j = 0; j < data.feature_count(); ++j) {
    if (far.contains(j)) {
      AddCentred(data.matrix.column(j), far.at(j).mean, centred.matrix);
    } else {
      centred.matrix.AddColumn(data.matrix.column(j));
    }
  }
  FitSolution solution = SolveByNewton(centred, settings, options);
  solution.intercept = Uncentred(solution.intercept, solution.weights, far);
  return solution;
}

}  // namespace evenkeel::math
