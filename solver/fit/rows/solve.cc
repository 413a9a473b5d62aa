#include "solver/fit/rows/solve.h"

#include <memory>
#include <vector>

#include "solver/termination.h"

namespace evenkeel::math::rows {
namespace {

void CheckRun(const Shards& shards, const LocalRun& run, Reached reached, Meter& meter,
              Certifier& certifier) {
  const Method method = shards.settings().method;
  const std::vector<std::vector<double>> estimates = run.Estimates();
  const Query& query = certifier.Propose(estimates);
  Evaluation sum;
  for (int agent = 0; agent < shards.size(); ++agent) {
    const Evaluation evaluation = Evaluation::Of(shards[agent], query);
    sum.Add(evaluation);
    if (method == Method::kAuto || GoesInRounds(method)) {
      meter.Checked(estimates[agent], query, evaluation);
    }
  }
  certifier.Check(sum, run.steps(), reached);
}

}  // namespace

Answer SolveByRows(const Shards& shards, const Graph& graph, Meter& meter,
                   const RunOptions& options) {
  const std::unique_ptr<LocalRun> run = LocalRun::Make(shards, graph, meter, options.threads);
  Certifier certifier(shards.settings(), shards.whole());
  Progress progress;
  StopRequest stop_request = StopRequest::kNone;
  while (stop_request == StopRequest::kNone && !certifier.answer().solution.outcome) {
    const Reached reached = run->Advance(certifier.goal());
    if (reached != Reached::kNothing) {
      CheckRun(shards, *run, reached, meter, certifier);
      const FitCertificate& certificate = certifier.answer().solution.certificate;
      progress.objective = certificate.objective;
      if (certificate.bound) progress.gap = certificate.error();
    }
    progress.steps = run->steps();
    stop_request = ReportProgress(options.on_progress, progress);
    // The answer should include the steps since the last check.
    if (stop_request != StopRequest::kNone && reached == Reached::kNothing) {
      CheckRun(shards, *run, reached, meter, certifier);
    }
  }
  Answer answer = certifier.answer();
  if (!answer.solution.outcome) {
    answer.solution.SetTermination(Decide({}, {.stop_request = stop_request}));
  }
  answer.staleness = run->staleness();
  return answer;
}

}  // namespace evenkeel::math::rows
