#include "problems/fit/kind.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "problems/fit/features/features.h"
#include "problems/fit/fit_input.h"
#include "problems/fit/rows/rows.h"
#include "problems/fit/rows/rows_settings.h"
#include "problems/fit/rows/traffic.h"
#include "problems/settings.h"
#include "problems/team/team_scenario.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"
#include "solver/fit/rows/solve.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::problems {
namespace {

absl::StatusOr<Input> ReadFit(const ReadContext& context, v1::Scenario scenario,
                              std::vector<std::string> notes) {
  return ReadTeamScenario(context, std::move(scenario), std::move(notes), CompleteFit);
}

// The least l1 that alone keeps every weight at zero.
double LargestUsefulL1(const FitInput& fit) {
  const math::Dataset& data = fit.dataset;
  const math::Loss loss = fit.settings.loss;
  std::vector<double> slopes(data.row_count());
  const double start = math::BestConstant(data, fit.settings);
  math::SumLoss(loss, data.labels, std::vector(slopes.size(), start), slopes, {});
  double largest = 0;
  for (int j = 0; j < data.feature_count(); ++j) {
    largest = std::max(largest, std::abs(data.matrix.column(j).Dot(slopes.data())));
  }
  return largest / data.row_count();
}

std::vector<Fact> DescribeFit(const Input& input) {
  const v1::Scenario& scenario = input.scenario;
  const FitInput& fit = *input.fit;
  const math::Dataset& data = fit.dataset;
  std::vector<Fact> facts = {
      {"data",
       absl::StrCat(Count(data.row_count(), "row"), ", ", Count(data.feature_count(), "feature"),
                    ", ", Count(data.matrix.values.size(), "nonzero value"))},
      {"loss", scenario::EnumText(*v1::Loss_descriptor(), scenario.loss())}};
  if (fit.settings.loss == math::Loss::kLogistic) {
    const int64_t positive = std::ranges::count(data.labels, 1.0);
    facts.push_back(
        {"classes", absl::StrCat(Quoted(fit.schema.classes(0)), " as -1 in ",
                                 Count(data.row_count() - positive, "row"), ", ",
                                 Quoted(fit.schema.classes(1)), " as +1 in ", positive)});
  } else {
    const auto [least, most] = std::ranges::minmax(data.labels);
    facts.push_back({"labels", Amount(least) + " to " + Amount(most)});
  }
  const math::Penalty& penalty = fit.settings.penalty;
  facts.push_back({"l1", absl::StrCat(Amount(penalty.l1), "; its largest useful value is ",
                                      Amount(LargestUsefulL1(fit)))});
  facts.push_back({"l2", Amount(penalty.l2)});
  if (penalty.norm > 0) {
    facts.push_back({"group lasso", absl::StrCat(Amount(penalty.norm), " on ",
                                                 Count(fit.settings.groups.size(), "group"))});
  }
  if (scenario.has_lower() || scenario.has_upper()) {
    facts.push_back({"limits", Amount(penalty.lower) + " to " + Amount(penalty.upper)});
  }
  facts.push_back({"intercept", scenario.intercept() ? "yes" : "no"});
  const math::Degrees degrees = math::DegreesOf(math::FitGraph(data, fit.settings).problem());
  facts.push_back(
      {"overlap", absl::StrCat("at most ", Count(degrees.of_terms, "block"), " a row and ",
                               Count(degrees.of_blocks, "row"), " a block")});
  facts.push_back(
      {"split", absl::StrCat(scenario::EnumText(*v1::Split_descriptor(), scenario.split()),
                             ", over ", Count(scenario.agent_count(), "agent"))});
  facts.push_back({"method", scenario.method()});
  return facts;
}

v1::Result SolveFitByFeatures(const Input& input, const SolveHooks& hooks) {
  const v1::Scenario& scenario = input.scenario;
  math::BlockOptions options = {.tolerance = scenario.tolerance(),
                                .seed = scenario.seed(),
                                .threads = ThreadsOf(scenario),
                                .on_progress = hooks.on_progress};
  if (scenario.method() != "auto") {
    options.method = BlockMethodOf(scenario);
    options.tau = scenario.tau();
  }
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  const FitInput& fit = *input.fit;
  return FitResult(math::SolveFit(fit.dataset, fit.settings, options), fit.schema,
                   scenario.intercept());
}

// Runs all agents in this process, and counts the messages that a cluster would send.
absl::StatusOr<v1::Result> SolveFitByRows(const Input& input, const SolveHooks& hooks) {
  const v1::Scenario& scenario = input.scenario;
  const FitInput& fit = *input.fit;
  const std::vector<std::string>& names = input.problem.names;
  EK_ASSIGN_OR_RETURN(const math::Graph graph, devices::MakeGraph(scenario.topology(), names));
  EK_RETURN_IF_ERROR(CheckRowsGraph(scenario, graph));
  const math::rows::Shards shards(
      fit.dataset,
      fit.row_counts.empty() ? math::rows::EvenRowCounts(fit.dataset.row_count(), graph.size())
                             : fit.row_counts,
      MakeRowsSettings(scenario, graph.size()));
  rows::Traffic traffic(shards[0].size(), names[names.size() / 2]);
  const math::rows::Answer answer = math::rows::SolveByRows(
      shards, graph, traffic, {.threads = ThreadsOf(scenario), .on_progress = hooks.on_progress});
  v1::Result result = RowsResult(answer, fit.schema, scenario.intercept());
  result.mutable_counts()->set_messages(traffic.messages());
  result.mutable_counts()->set_bytes(traffic.bytes());
  if (scenario.has_bandwidth()) result.add_notes("bandwidth applies to a cluster, not to solve.");
  return result;
}

absl::StatusOr<Solution> SolveFitInput(const Input& input, const SolveHooks& hooks) {
  if (!IsFitByRows(input.scenario)) return Solution{SolveFitByFeatures(input, hooks)};
  EK_ASSIGN_OR_RETURN(v1::Result result, SolveFitByRows(input, hooks));
  return Solution{std::move(result)};
}

const TeamKind& FitTeam(const v1::Scenario& scenario) {
  return IsFitByRows(scenario) ? rows::kKind : features::kKind;
}

}  // namespace

constinit const ProblemKind kFitKind = {
    .name = "fit",
    .fields = {.scenario = "data label loss l1 l2 lower upper intercept group_lasso groups split "
                           "agent_count classes feature_count first_index coordinates bandwidth "
                           "batch refresh staleness",
               .agent = "data",
               .shared = "agents tau"},
    .has_data_files = true,
    .answer = AnswerForm::kWeights,
    .read = ReadFit,
    .describe = DescribeFit,
    .solve = SolveFitInput,
    .team = FitTeam,
};

}  // namespace evenkeel::problems
