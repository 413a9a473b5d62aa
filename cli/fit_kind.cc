#include "cli/fit_kind.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "formats/message_text.h"
#include "formats/plan.h"
#include "problems/fit/fit_input.h"
#include "problems/settings.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

std::string FeatureName(const v1::Schema& schema, int feature) {
  if (feature < schema.features_size()) return schema.features(feature);
  return absl::StrCat(feature + (schema.has_first_index() ? schema.first_index() : 1));
}

// The least l1 that alone keeps every weight at zero.
double LargestUsefulL1(const problems::FitInput& fit) {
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

}  // namespace

absl::StatusOr<v1::Result> SolveFitInput(const problems::Input& input, SolveWatch& watch) {
  const v1::Scenario& scenario = input.scenario;
  math::BlockOptions options = {.tolerance = scenario.tolerance(),
                                .seed = scenario.seed(),
                                .threads = problems::ThreadsOf(scenario),
                                .on_progress = watch.OnProgress()};
  if (scenario.method() != "auto") {
    options.method = problems::BlockMethodOf(scenario);
    options.tau = scenario.tau();
  }
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  const problems::FitInput& fit = *input.fit;
  return problems::FitResult(math::SolveFit(fit.dataset, fit.settings, options), fit.schema,
                             scenario.intercept());
}

Rows DescribeFit(const problems::Input& input) {
  const v1::Scenario& scenario = input.scenario;
  const problems::FitInput& fit = *input.fit;
  const math::Dataset& data = fit.dataset;
  Rows rows = {{"data", absl::StrCat(Count(data.row_count(), "row"), ", ",
                                     Count(data.feature_count(), "feature"), ", ",
                                     Count(data.matrix.values.size(), "nonzero value"))},
               {"loss", formats::EnumText(*v1::Loss_descriptor(), scenario.loss())}};
  if (fit.settings.loss == math::Loss::kLogistic) {
    const int64_t positive = std::ranges::count(data.labels, 1.0);
    rows.push_back(
        {"classes", absl::StrCat(Quoted(fit.schema.classes(0)), " as -1 in ",
                                 Count(data.row_count() - positive, "row"), ", ",
                                 Quoted(fit.schema.classes(1)), " as +1 in ", positive)});
  } else {
    const auto [least, most] = std::ranges::minmax(data.labels);
    rows.push_back({"labels", Amount(least) + " to " + Amount(most)});
  }
  const math::Penalty& penalty = fit.settings.penalty;
  rows.push_back({"l1", absl::StrCat(Amount(penalty.l1), "; its largest useful value is ",
                                     Amount(LargestUsefulL1(fit)))});
  rows.push_back({"l2", Amount(penalty.l2)});
  if (penalty.norm > 0) {
    rows.push_back({"group lasso", absl::StrCat(Amount(penalty.norm), " on ",
                                                Count(fit.settings.groups.size(), "group"))});
  }
  if (scenario.has_lower() || scenario.has_upper()) {
    rows.push_back({"limits", Amount(penalty.lower) + " to " + Amount(penalty.upper)});
  }
  rows.push_back({"intercept", scenario.intercept() ? "yes" : "no"});
  const math::Degrees degrees = math::DegreesOf(math::FitGraph(data, fit.settings).problem());
  rows.push_back(
      {"overlap", absl::StrCat("at most ", Count(degrees.of_terms, "block"), " a row and ",
                               Count(degrees.of_blocks, "row"), " a block")});
  rows.push_back(
      {"split", absl::StrCat(formats::EnumText(*v1::Split_descriptor(), scenario.split()),
                             ", over ", Count(scenario.agent_count(), "agent"))});
  return rows;
}

std::string WeightTable(const v1::Result& result) {
  if (result.weights().empty() && !result.has_intercept()) return "";
  std::vector<int> used;
  for (int j = 0; j < result.weights_size(); ++j) {
    if (result.weights(j) != 0) used.push_back(j);
  }
  const size_t shown = RowsShown(used.size());
  if (shown < used.size()) {
    std::ranges::stable_sort(used, std::greater(),
                             [&](int j) { return std::abs(result.weights(j)); });
  }
  Rows rows = {{"feature", "weight"}};
  if (result.has_intercept()) rows.push_back({"(intercept)", Amount(result.intercept())});
  for (const int j : std::span(used).first(shown)) {
    rows.push_back({FeatureName(result.schema(), j), Amount(result.weights(j))});
  }
  std::string text = absl::StrCat("\n", used.size(), " of ", Count(result.weights_size(), "weight"),
                                  used.size() == 1 ? " is" : " are", " not zero\n",
                                  rows.size() > 1 ? Columns(rows) : "");
  if (shown < used.size()) {
    absl::StrAppend(&text, "... and ", used.size() - shown,
                    " smaller; --output FILE.csv or --json gives them all\n");
  }
  return text;
}

absl::Status WriteWeightsCsv(const v1::Result& result, const formats::Sink& sink) {
  EK_RETURN_IF_ERROR(sink("feature,weight\n"));
  for (int j = 0; j < result.weights_size(); ++j) {
    EK_RETURN_IF_ERROR(sink(absl::StrCat(formats::CsvCell(FeatureName(result.schema(), j)), ",",
                                         NumberText(result.weights(j)), "\n")));
  }
  if (!result.has_intercept()) return absl::OkStatus();
  return sink(absl::StrCat("(intercept),", NumberText(result.intercept()), "\n"));
}

}  // namespace evenkeel::cli
