#include "solver/fit/rows/solve.h"

#include <memory>
#include <vector>

namespace evenkeel::math::rows {
namespace {

void CheckRun(const Shards& shards, const LocalRun& run, Reached reached, Meter& meter,
              Certifier& referee) {
  const Method method = shards.settings().method;
  const std::vector<std::vector<double>> estimates = run.Estimates();
  const Query& query = referee.Propose(estimates);
  Evaluation sum;
  for (int agent = 0; agent < shards.size(); ++agent) {
    const Evaluation evaluation = Evaluation::Of(shards[agent], query);
    sum.Add(evaluation);
    if (method == Method::kAuto || GoesInRounds(method)) {
      meter.Checked(estimates[agent], query, evaluation);
    }
  }
  referee.Judge(sum, run.steps(), reached);
}

}  // namespace

Verdict SolveByRows(const Shards& shards, const Graph& graph, Meter& meter,
                    const RunOptions& options) {
  const std::unique_ptr<LocalRun> run = LocalRun::Make(shards, graph, meter, options.threads);
  Certifier referee(shards.settings(), shards.whole());
  Progress progress;
  for (bool wanted = true; wanted && !referee.verdict().final;) {
    const Reached reached = run->Advance(referee.goal());
    if (reached != Reached::kNothing) {
      CheckRun(shards, *run, reached, meter, referee);
      const FitCertificate& certificate = referee.verdict().solution.certificate;
      progress.objective = certificate.objective;
      if (certificate.bound) progress.gap = certificate.error();
    }
    progress.steps = run->steps();
    wanted = !options.on_progress || options.on_progress(progress);
    if (!wanted && reached == Reached::kNothing) CheckRun(shards, *run, reached, meter, referee);
  }
  Verdict verdict = referee.verdict();
  verdict.staleness = run->staleness();
  return verdict;
}

}  // namespace evenkeel::math::rows
