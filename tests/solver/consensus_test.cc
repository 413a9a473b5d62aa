#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/fit/rows/proportional.h"
#include "solver/fit/rows/solve.h"
#include "solver/graph/shapes.h"

namespace evenkeel::math::rows {
namespace {

constexpr int kRows = 120;
constexpr int kFeatures = 6;

// Sorted by label. Only the first rows have the last feature, and feature j is stretch^j wide.
Dataset SortedRows(Loss loss, double stretch = 1) {
  Random random(5);
  std::vector<std::pair<double, std::vector<double>>> rows(kRows);
  for (auto& [label, values] : rows) {
    label = random.Uniform(-0.7, 1.3);
    for (int j = 0; j < kFeatures; ++j) {
      values.push_back(random.Uniform(-1, 1));
      label += values.back() * (j % 3 - 1);
    }
  }
  std::ranges::sort(rows);
  Dataset data = {.matrix = {.row_count = kRows}};
  for (int j = 0; j < kFeatures; ++j) {
    for (int row = 0; row < (j + 1 < kFeatures ? kRows : 15); ++row) {
      data.matrix.Add(row, rows[row].second[j] * std::pow(stretch, j));
    }
    data.matrix.EndColumn();
  }
  for (const auto& [label, values] : rows) {
    data.labels.push_back(loss == Loss::kSquared ? label : std::copysign(1, label));
  }
  return data;
}

const std::vector<int>& UnevenShares() {
  static const std::vector<int> shares = {10, 50, 3, 37, 20};
  return shares;
}

Settings Ridged(Method method) { return {.method = method, .fit = {.penalty = {.l2 = 0.1}}}; }

FitSolution Reference(const Dataset& data, const FitSettings& settings) {
  return SolveFit(data, settings, {.tolerance = 1e-12});
}

Answer Solved(const Dataset& data, const Settings& settings, const char* shape = "ring",
              const std::vector<int>& shares = UnevenShares(), int threads = 1) {
  Meter meter;
  return SolveByRows(Shards(data, shares, settings),
                     *MakeShape(shape, static_cast<int>(shares.size())), meter,
                     {.threads = threads});
}

// The mean over seeds and agents of the objective's excess, after each number of steps.
std::vector<double> MeanErrors(Settings settings, const std::vector<int64_t>& steps, int seeds) {
  const Dataset data = SortedRows(Loss::kLogistic);
  const double best = Reference(data, settings.fit).certificate.objective;
  const Graph graph =
      *MakeShape(settings.method == Method::kPscdBroadcast ? "complete" : "ring", 5);
  std::vector<double> errors(steps.size());
  for (settings.seed = 1; settings.seed <= seeds; ++settings.seed) {
    const Shards shards(data, UnevenShares(), settings);
    Meter meter;
    const auto run = LocalRun::Make(shards, graph, meter, 1);
    for (size_t at = 0; at < steps.size(); ++at) {
      while (run->steps() < steps[at]) run->Advance({.steps = steps[at]});
      const auto estimates = run->Estimates();
      for (const std::vector<double>& estimate : estimates) {
        errors[at] += (FitObjective(data, settings.fit, estimate, 0) - best) /
                      static_cast<double>(seeds * estimates.size());
      }
    }
  }
  return errors;
}

TEST(Pscd, TheDrawIsUnbiased) {
  const std::vector<double> gradient = {0, 3, -1, 0, 0.5, -2, 0};
  const ProportionalSampler sampler(gradient);
  constexpr int kDraws = 200'000;
  Random random(1);
  std::vector<double> mean(gradient.size());
  for (int draw = 0; draw < kDraws; ++draw) {
    const Sample sample = sampler.Draw(random);
    ASSERT_GT(sample.value * gradient[sample.index], 0);
    ASSERT_EQ(std::abs(sample.value), 6.5);
    mean[sample.index] += sample.value / kDraws;
  }
  for (size_t j = 0; j < mean.size(); ++j) EXPECT_NEAR(mean[j], gradient[j], 0.03);
  EXPECT_EQ(ProportionalSampler({0, 0}).Draw(random).value, 0);
}

TEST(Pscd, UnevenAgentsAndMinibatchesGiveTheWholeGradient) {
  const Dataset data = SortedRows(Loss::kLogistic);
  const std::vector<double> model = {0.3, -1, 0.2, 0, 2, 1};
  for (const auto& [batch, draws, near] : {std::tuple(0, 1, 1e-8), {4, 20'000, 3e-3}}) {
    Settings settings = Ridged(Method::kPscd);
    settings.batch = batch;
    const Shards shards(data, UnevenShares(), settings);
    Random random(1);
    std::vector<double> mean(kFeatures);
    for (int draw = 0; draw < draws * shards.size(); ++draw) {
      const std::vector<double> gradient = shards[draw % shards.size()].Gradient(model, random);
      for (int j = 0; j < kFeatures; ++j) mean[j] += gradient[j] / (draws * shards.size());
    }
    for (int j = 0; j < kFeatures; ++j) {
      const auto moved = [&](double by) {
        std::vector<double> other = model;
        other[j] += by;
        return FitObjective(data, settings.fit, other, 0);
      };
      EXPECT_NEAR(mean[j], (moved(1e-5) - moved(-1e-5)) / 2e-5, near) << batch;
    }
  }
}

TEST(Pscd, StaysUnderTheBoundOfTheorem1) {
  const Settings settings = Ridged(Method::kPscd);
  const Dataset data = SortedRows(Loss::kLogistic);
  const FitSolution best = Reference(data, settings.fit);
  const double constant =
      1 / (kFeatures * Shards(data, UnevenShares(), settings)[0].ConstantStep());
  const double distance =
      std::inner_product(best.weights.begin(), best.weights.end(), best.weights.begin(), 0.0);
  const double potential = std::log(2) - best.certificate.objective + constant * distance / 2;
  const std::vector<int64_t> steps = {4, 16, 64, 256};
  const std::vector<double> errors = MeanErrors(settings, steps, 20);
  for (size_t at = 0; at < steps.size(); ++at) {
    EXPECT_LE(errors[at], kFeatures * potential / static_cast<double>(steps[at]));
  }
  EXPECT_LT(errors.back(), 1e-9);
}

TEST(Pscd, AStaleGradientStillConverges) {
  for (const int refresh : {1, 4, 100}) {
    Settings settings = Ridged(Method::kPscd);
    settings.refresh = refresh;
    EXPECT_EQ(Solved(SortedRows(Loss::kLogistic), settings).solution.outcome, Outcome::kOptimal)
        << refresh;
  }
}

TEST(Pscd, TheStarKeepsItsBoundOnStaleness) {
  const Dataset data = SortedRows(Loss::kLogistic);
  for (const int staleness : {0, 2}) {
    Settings settings = Ridged(Method::kPscdStar);
    settings.staleness = staleness;
    settings.max_steps = 30'000;
    const Answer answer = Solved(data, settings, "ring", UnevenShares(), /*threads=*/4);
    EXPECT_LE(answer.staleness.value(), staleness);
    EXPECT_NEAR(answer.solution.certificate.objective,
                Reference(data, settings.fit).certificate.objective, 2e-3);
  }
}

// The constants of Theorems 2 and 3 are far too large to bite, so this holds them to their shape.
TEST(Averaging, ErrorsFallAtTheRateOfTheorems2And3) {
  const auto rate = [](double steps) { return std::pow(std::log(steps), 2) / steps; };
  for (const Method method : {Method::kPscdBroadcast, Method::kAveragingSync,
                              Method::kAveragingAsync, Method::kAveragingFull}) {
    const std::vector<double> errors = MeanErrors(Ridged(method), {250, 1000, 4000}, 6);
    EXPECT_LE(errors[1], errors[0] * rate(1000) / rate(250));
    EXPECT_LE(errors[2], errors[1] * rate(4000) / rate(1000));
    EXPECT_GT(errors[2], 0);
  }
}

// So the mean moves by the gradient step alone, as in (27).
TEST(Averaging, MixingKeepsTheMeanOfEachCoordinate) {
  const Dataset data = SortedRows(Loss::kLogistic);
  const Graph graph(5, std::vector<Graph::Edge>{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {3, 4}});
  for (const Method method :
       {Method::kAveragingSync, Method::kAveragingAsync, Method::kAveragingFull}) {
    const Shards shards(data, UnevenShares(), Ridged(method));
    std::deque<Averager> agents;
    for (int i = 0; i < 5; ++i) agents.emplace_back(shards[i], graph, i);
    Random unused(1);
    for (int round = 0; round < 50; ++round) {
      std::vector<Offer> offers(5);
      for (int i = 0; i < 5; ++i) offers[i] = agents[i].OfferIn(round, round % kFeatures);
      std::vector<double> drift(kFeatures);
      double mixed = 0;
      for (int i = 0; i < 5; ++i) {
        std::vector<Offer> heard(graph.Degree(i));
        std::vector<double> replies(graph.Degree(i));
        for (int k = 0; k < graph.Degree(i); ++k) {
          heard[k] = offers[graph.Neighbour(i, k)];
          replies[k] = agents[graph.Neighbour(i, k)].ReplyIn(round, offers[i].index);
        }
        agents[i].Step(offers[i], heard, replies);
        const Averager::State& state = agents[i].state();
        const std::vector<double> gradient = shards[i].Gradient(state.previous, unused);
        for (int j = 0; j < kFeatures; ++j) {
          const double change =
              state.estimate[j] - state.previous[j] + gradient[j] / (0.1 * (round + 1));
          drift[j] += change;
          mixed += std::abs(change);
        }
      }
      for (const double sum : drift) ASSERT_NEAR(sum, 0, 1e-12);
      ASSERT_TRUE(round == 0 || mixed > 1e-6);
    }
  }
}

TEST(Averaging, SaysWhenItsStepsDiverge) {
  Settings settings = Ridged(Method::kAveragingFull);
  settings.fit.loss = Loss::kSquared;
  const Answer answer = Solved(SortedRows(Loss::kSquared, 30), settings);
  EXPECT_EQ(answer.solution.reason, Reason::kDiverged);
  EXPECT_EQ(answer.solution.weights, std::vector<double>(kFeatures));
}

TEST(RowsAuto, BothEndsOfAnEdgeHoldTheSameNumbers) {
  Random random(1);
  Edge ends[] = {Edge(40, true), Edge(40, false)};
  for (int turn = 0; turn < 200; ++turn) {
    std::vector<double> estimate(40);
    for (double& value : estimate) value = random.Uniform(-1, 1);
    Edge& taker = ends[1 - turn % 2];
    const Move move = ends[turn % 2].Make(estimate, 3, random);
    ASSERT_LE(move.indices.size(), 3);
    ASSERT_FALSE(taker.Take({{40}, {1}, 1}));
    ASSERT_FALSE(taker.Take({{0}, {1}, NAN}));
    ASSERT_TRUE(taker.Take(move));
    ASSERT_FALSE(taker.Take(move)) << "a repeat";
    ASSERT_EQ(ends[0].own, ends[1].theirs);
    ASSERT_EQ(ends[0].theirs, ends[1].own);
  }
  EXPECT_GT(ends[0].tunings, 0);
  EXPECT_EQ(ends[0].notch, ends[1].notch);
}

TEST(RowsAuto, CertifiesTheOptimumOfOneProcess) {
  struct Case {
    FitSettings fit;
    const char* shape = "ring";
    int coordinates = 100;
    double stretch = 1;
    std::vector<int> shares = UnevenShares();
  };
  const Loss squared = Loss::kSquared;
  const std::vector<Case> cases = {
      {{.penalty = {.l2 = 0.01}}},
      {{.penalty = {.l2 = 0.01}}, "line", 1},
      {{.penalty = {.l1 = 0.03}}, "star"},
      {{.penalty = {.l1 = 0.01}, .intercept = true}, "complete", 2},
      {{.penalty = {.l2 = 1e-3}, .intercept = true}, "ring", 100, 30},
      {{.penalty = {.lower = 0.2, .upper = 0.5}}},
      {{.penalty = {.lower = 0}, .intercept = true}},
      {{.loss = squared, .penalty = {.l1 = 0.05, .l2 = 0.01}, .intercept = true}},
      {{.loss = squared, .intercept = true}, "expander", 100, 0.05},
      {{.penalty = {.l1 = 0.01}}, "ring", 100, 1, {kRows}},
      {{.penalty = {.l2 = 0.01}}, "line", 100, 1, {60, 0, 60}},
      {{.penalty = {.l2 = 0.01}}, "ring", 100, 1, EvenRowCounts(kRows, 40)},
  };
  for (const Case& one : cases) {
    SCOPED_TRACE(&one - cases.data());
    const Dataset data = SortedRows(one.fit.loss, one.stretch);
    const FitSolution best = Reference(data, one.fit);
    const Answer answer =
        Solved(data, {.fit = one.fit, .max_steps = 3000, .coordinates = one.coordinates}, one.shape,
               one.shares);
    const FitSolution& found = answer.solution;
    ASSERT_EQ(found.outcome, Outcome::kOptimal) << ReasonText(found);
    const FitCertificate truth = CertifyFit(data, one.fit, found.weights, found.intercept);
    EXPECT_NEAR(found.certificate.objective, truth.objective, 1e-12);
    EXPECT_NEAR(truth.objective, best.certificate.objective, 1e-6);
    EXPECT_LE(found.certificate.bound.value_or(0), best.certificate.objective + 1e-12);
    EXPECT_NEAR(found.certificate.residual.value_or(0), truth.residual.value_or(0), 1e-12);
    EXPECT_EQ(std::ranges::count(found.weights, 0), std::ranges::count(best.weights, 0));
  }
}

TEST(RowsAuto, ConvergesLinearlyAndStopsAtRounding) {
  const Dataset data = SortedRows(Loss::kLogistic);
  const auto solved = [&](const Penalty& penalty, double tolerance) {
    return Solved(data, {.fit = {.penalty = penalty}, .tolerance = tolerance}).solution;
  };
  const FitSolution fine = solved({.l2 = 0.01}, 1e-13);
  EXPECT_EQ(fine.outcome, Outcome::kOptimal);
  EXPECT_LE(fine.steps, 3 * solved({.l2 = 0.01}, 1e-6).steps);
  EXPECT_EQ(solved({.l1 = 1e-6}, 1e-15).reason, Reason::kPrecisionExhausted);
}

TEST(RowsAuto, TheBoundHoldsAtAnyModel) {
  Random random(1);
  for (const Penalty& penalty : {Penalty{.l2 = 0.1}, {.l1 = 0.02}, {.lower = -1, .upper = 2}}) {
    const Dataset data = SortedRows(Loss::kLogistic);
    const Shards shards(data, std::vector{kRows}, {.fit = {.penalty = penalty, .intercept = true}});
    const FitSolution best = Reference(data, shards.settings().fit);
    double highest = 0;
    for (int trial = 0; trial < 200; ++trial) {
      std::vector<double> model = best.weights;
      model.push_back(best.intercept);
      for (double& value : model) value += random.Uniform(-1, 1) * std::pow(0.1, trial % 7);
      Certifier certifier(shards.settings(), shards.whole());
      certifier.Check(Evaluation::Of(shards[0], certifier.Propose({&model, 1})), 1,
                      Reached::kNothing);
      highest = std::max(highest, certifier.answer().solution.certificate.bound.value());
    }
    EXPECT_LE(highest, best.certificate.objective + 1e-12);
    EXPECT_GT(highest, best.certificate.objective - 1e-5);
  }
}

}  // namespace
}  // namespace evenkeel::math::rows
