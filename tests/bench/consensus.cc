// Prints error against bytes and time for one method of a fit by rows, as CSV, for consensus.py.
//
//   bench_consensus SCENARIO METHOD MOST_BYTES MOST_SECONDS LEAST_ERROR
//
// METHOD may also be gradient-tracking. The error is that of the mean of the agents' answers,
// relative to the optimum. Bytes are whole envelopes between agents, and time is one thread's.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <memory>
#include <string>
#include <vector>

#include "problems/fit/fit_input.h"
#include "problems/fit/rows/rows_settings.h"
#include "problems/fit/rows/traffic.h"
#include "problems/read_input.h"
#include "solver/devices/model.h"
#include "solver/fit/rows/local_run.h"

namespace evenkeel {
namespace {

using Vectors = std::vector<std::vector<double>>;

// Each round an agent sends its model, already stepped, and its tracker of the mean gradient to all
// neighbours, who mix them with Metropolis weights. Both count as floats, in one message.
class GradientTracking final : public math::rows::LocalRun {
 public:
  GradientTracking(const math::rows::Shards& shards, const math::Graph& graph,
                   problems::rows::Traffic& traffic, double step)
      : shards_(shards),
        graph_(graph),
        traffic_(traffic),
        step_(step),
        models_(graph.size(), std::vector<double>(shards[0].size())),
        gradients_(Gradients()),
        trackers_(gradients_) {}

  math::rows::Reached Advance(const math::rows::Goal& goal) override {
    AddTo(models_, -step_, trackers_);
    models_ = Mixed(models_);
    trackers_ = Mixed(trackers_);
    AddTo(trackers_, -1, gradients_);
    gradients_ = Gradients();
    AddTo(trackers_, 1, gradients_);
    for (int i = 0; i < graph_.size(); ++i) {
      traffic_.Count(2 * sizeof(float) * models_[i].size(), graph_.Degree(i));
    }
    ++steps_;
    return StepsReached(goal);
  }

  int64_t steps() const override { return steps_; }
  Vectors Estimates() const override { return models_; }

 private:
  static void AddTo(Vectors& to, double factor, const Vectors& from) {
    for (size_t i = 0; i < to.size(); ++i) {
      for (size_t j = 0; j < to[i].size(); ++j) to[i][j] += factor * from[i][j];
    }
  }

  Vectors Gradients() const {
    math::Random unused(1);
    Vectors gradients(models_.size());
    for (int i = 0; i < graph_.size(); ++i) gradients[i] = shards_[i].Gradient(models_[i], unused);
    return gradients;
  }

  Vectors Mixed(const Vectors& old) const {
    Vectors mixed = old;
    for (int i = 0; i < graph_.size(); ++i) {
      for (int k = 0; k < graph_.Degree(i); ++k) {
        const int other = graph_.Neighbour(i, k);
        const double weight = math::rows::MixingWeight(graph_, i, other);
        for (size_t j = 0; j < old[i].size(); ++j) {
          mixed[i][j] += weight * (old[other][j] - old[i][j]);
        }
      }
    }
    return mixed;
  }

  const math::rows::Shards& shards_;
  const math::Graph& graph_;
  problems::rows::Traffic& traffic_;
  const double step_;
  Vectors models_;
  Vectors gradients_;
  Vectors trackers_;
  int64_t steps_ = 0;
};

struct Mark {
  int64_t steps = 0;
  int64_t bytes = 0;
  double seconds = 0;
  double error = 0;
};

struct Race {
  // Until the error is down to its limit, or anything else is up to its own.
  std::vector<Mark> Follow(math::rows::LocalRun& run, const problems::rows::Traffic& traffic,
                           const Mark& limit) const {
    std::vector<Mark> marks;
    Mark mark;
    do {
      const math::rows::Goal goal = {.steps = mark.steps + 1 + mark.steps / 32};
      const std::clock_t start = std::clock();
      while (run.steps() < goal.steps) run.Advance(goal);
      mark.seconds += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
      mark = {run.steps(), traffic.bytes(), mark.seconds, ErrorOf(run.Estimates())};
      marks.push_back(mark);
    } while (mark.error > limit.error && std::isfinite(mark.error) && mark.steps < limit.steps &&
             mark.bytes < limit.bytes && mark.seconds < limit.seconds);
    return marks;
  }

  double ErrorOf(const Vectors& estimates) const {
    std::vector<double> mean(estimates.front().size());
    for (const std::vector<double>& estimate : estimates) {
      for (size_t j = 0; j < mean.size(); ++j) mean[j] += estimate[j] / estimates.size();
    }
    return math::FitObjective(fit.dataset, fit.settings, mean, 0) / optimum - 1;
  }

  // The step that is first at an error of 1e-4, among those a factor of the root of 2 apart.
  double TunedStep(const math::rows::Shards& shards, const math::Graph& graph) const {
    Mark limit = {.steps = 1500, .bytes = INT64_MAX, .seconds = math::kInfinity, .error = 1e-4};
    double best = 0;
    for (double step = 64; step > 1e-3 && step > best / 2.5; step /= std::sqrt(2)) {
      problems::rows::Traffic traffic(shards[0].size(), "");
      GradientTracking run(shards, graph, traffic, step);
      // A step that is far too long shows early.
      Mark early = limit;
      early.steps = std::min<int64_t>(limit.steps, 100);
      const std::vector<Mark> first = Follow(run, traffic, early);
      if (first.back().error > std::min(0.1, first[first.size() / 2].error)) continue;
      const Mark end =
          first.back().error > limit.error ? Follow(run, traffic, limit).back() : first.back();
      if (end.error > limit.error || end.steps >= limit.steps) continue;
      best = step;
      limit.steps = end.steps;
    }
    return best;
  }

  const problems::FitInput& fit;
  double optimum;
};

int Main(const std::vector<std::string>& args) {
  const bool tracking = args[1] == "gradient-tracking";
  v1::Scenario overrides;
  overrides.set_method(tracking ? "auto" : args[1]);
  const problems::Input input =
      problems::ReadInput(args[0], problems::Reading::kProblem, overrides).value();
  const problems::FitInput& fit = *input.fit;
  const math::Graph graph =
      devices::MakeGraph(input.scenario.topology(), input.problem.names).value();
  const math::rows::Shards shards(fit.dataset,
                                  math::rows::EvenRowCounts(fit.dataset.row_count(), graph.size()),
                                  problems::MakeRowsSettings(input.scenario, graph.size()));
  const Race race = {
      fit, math::SolveFit(fit.dataset, fit.settings, {.tolerance = 1e-13}).certificate.objective};
  problems::rows::Traffic traffic(shards[0].size(), input.problem.names.front());
  const std::unique_ptr<math::rows::LocalRun> run =
      tracking ? std::make_unique<GradientTracking>(shards, graph, traffic,
                                                    race.TunedStep(shards, graph))
               : math::rows::LocalRun::Make(shards, graph, traffic, /*threads=*/1);
  const Mark limit = {INT64_MAX, std::stoll(args[2]), std::stod(args[3]), std::stod(args[4])};
  std::puts("steps,bytes,seconds,error");
  for (const Mark& mark : race.Follow(*run, traffic, limit)) {
    std::printf("%ld,%ld,%g,%g\n", mark.steps, mark.bytes, mark.seconds, mark.error);
  }
  return 0;
}

}  // namespace
}  // namespace evenkeel

int main(int argc, char** argv) {
  if (argc == 6) return evenkeel::Main({argv + 1, argv + argc});
  std::puts("usage: bench_consensus SCENARIO METHOD MOST_BYTES MOST_SECONDS LEAST_ERROR");
  return 2;
}
