#include "cli/answers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "cli/console.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

// One row for each goal that is missed, however many periods it is missed in.
std::string MissTable(const v1::Result& result) {
  struct Goal {
    const v1::Miss* worst;
    int first;
    int last;
    int periods = 0;
  };
  std::vector<Goal> goals;
  std::map<std::pair<std::string, std::string>, size_t> places;
  for (const v1::Miss& miss : result.misses()) {
    const auto [place, added] = places.try_emplace({miss.agent(), miss.field()}, goals.size());
    if (added) goals.push_back({&miss, miss.period(), miss.period()});
    Goal& goal = goals[place->second];
    if (miss.amount() > goal.worst->amount()) goal.worst = &miss;
    goal.first = std::min(goal.first, miss.period());
    goal.last = std::max(goal.last, miss.period());
    ++goal.periods;
  }
  Rows rows;
  for (const auto& [worst, first, last, periods] : goals) {
    const bool once = periods == 1;
    rows.push_back({worst->agent(), worst->field(),
                    (once ? "" : "up to ") + Amount(worst->amount()),
                    once ? absl::StrCat("period ", first)
                         : absl::StrCat(periods, " periods from ", first, " to ", last)});
  }
  return Section({"agent", "misses", "by (energy)", "in"}, std::move(rows));
}

// A bar for each period, or for the mean of several, from the least x to the most.
std::string Bars(std::span<const double> x) {
  constexpr size_t kMostBars = 32;
  constexpr auto kBars = std::to_array<std::string_view>({"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"});
  const auto [least, most] = std::ranges::minmax(x);
  const double range = most - least;
  if (!std::isfinite(range) || range <= 1e-6 * std::max(std::abs(least), std::abs(most))) return "";
  const size_t step = (x.size() + kMostBars - 1) / kMostBars;
  std::string bars;
  for (size_t first = 0; first < x.size(); first += step) {
    const std::span<const double> part = x.subspan(first, std::min(step, x.size() - first));
    const double mean = std::reduce(part.begin(), part.end()) / static_cast<double>(part.size());
    bars += kBars[std::lround(std::clamp((mean - least) / range, 0.0, 1.0) * (kBars.size() - 1))];
  }
  return bars;
}

// A long plan as its range, its mean and its shape.
std::vector<std::string> Outline(const formats::Plan::Row& row) {
  if (row.x.empty()) return {std::string(row.name), "-"};
  const auto [least, most] = std::ranges::minmax(row.x);
  const double mean = std::reduce(row.x.begin(), row.x.end()) / static_cast<double>(row.x.size());
  // Four digits of the largest, which also hides what a solver leaves of a zero.
  const double size = std::max({std::abs(least), std::abs(most), 1e-3});
  const double unit = std::pow(10, std::floor(std::log10(size)) - 3);
  const auto rounded = [&](double value) { return Amount(std::round(value / unit) * unit); };
  return {std::string(row.name), rounded(least), rounded(mean), rounded(most),
          most - least < unit ? "" : Bars(row.x)};
}

std::string PlanTable(const v1::Result& summary, const formats::Plan& plan) {
  std::string text = MissTable(summary);
  if (plan.size == 0) return text;
  size_t periods = 0;
  for (size_t i = 0; i < RowsShown(plan.size); ++i)
    periods = std::max(periods, plan.row(i).x.size());
  const bool outlined = periods > problems::kMostAmountsListed;
  Rows rows = {{"agent", "x"}};
  if (outlined) rows = {{"agent", "least x", "mean", "most", absl::StrCat(periods, " periods")}};
  for (size_t i = 0; i < RowsShown(plan.size); ++i) {
    const formats::Plan::Row row = plan.row(i);
    rows.push_back(outlined ? Outline(row)
                            : std::vector<std::string>{std::string(row.name),
                                                       row.x.empty() ? "-" : Amounts(row.x)});
  }
  absl::StrAppend(&text, "\n", Columns(rows, outlined ? 0b1110 : 0));
  if (const size_t more = plan.size - RowsShown(plan.size); more > 0) {
    absl::StrAppend(&text, "... and ", more, " more; --output FILE.csv or --json gives them all\n");
  }
  return text;
}

// The heading of a feature's column, or else its index as the file counts.
std::string FeatureName(const v1::Schema& schema, int feature) {
  if (feature < schema.features_size()) return schema.features(feature);
  return absl::StrCat(feature + (schema.has_first_index() ? schema.first_index() : 1));
}

// The weights that are not zero. If they do not fit a screen, the largest come first.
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

std::string RateTable(const v1::Result& result) {
  if (!result.has_objective()) return "";
  Rows flows;
  for (const v1::AgentPlan& flow : result.agents()) {
    flows.push_back({flow.name(), flow.x().empty() ? "-" : Amount(flow.x(0))});
  }
  Rows links;
  for (const v1::LinkLoad& link : result.links()) {
    links.push_back(
        {link.name(), Amount(link.load()), Amount(link.capacity()), Amount(link.price())});
  }
  return Section({"flow", "rate"}, std::move(flows)) +
         Section({"link", "load", "capacity", "price"}, std::move(links));
}

std::string PointTable(const v1::Result& result) {
  Rows misses;
  for (const v1::Miss& miss : result.misses()) {
    misses.push_back({miss.agent(), miss.field(), Amount(miss.amount())});
  }
  Rows rows;
  for (int k = 0; k < result.point_size(); ++k) {
    rows.push_back({absl::StrCat(k + 1), Amount(result.point(k))});
  }
  return Section({"agent", "misses its", "by"}, std::move(misses)) +
         Section({"coordinate", "value"}, std::move(rows));
}

// Coordinates are counted from 1.
absl::Status WritePointCsv(const v1::Result& result, const formats::Sink& sink) {
  std::string text = "coordinate,value\n";
  for (int k = 0; k < result.point_size(); ++k) {
    absl::StrAppend(&text, k + 1, ",", NumberText(result.point(k)), "\n");
  }
  return sink(text);
}

}  // namespace

problems::AnswerForm AnswerFormOf(const v1::Result& result) {
  const problems::ProblemKind* kind = problems::FindKind(result.problem());
  return kind != nullptr ? kind->answer : problems::AnswerForm::kPlan;
}

std::string AnswerTables(const v1::Result& result, const formats::Plan& plan) {
  switch (AnswerFormOf(result)) {
    case problems::AnswerForm::kWeights:
      return WeightTable(result);
    case problems::AnswerForm::kRates:
      return RateTable(result);
    case problems::AnswerForm::kPoint:
      return PointTable(result);
    case problems::AnswerForm::kPlan:
      break;
  }
  return PlanTable(result, plan);
}

absl::Status WriteAnswerCsv(const v1::Result& result, const formats::Plan& plan,
                            const formats::Sink& sink) {
  switch (AnswerFormOf(result)) {
    case problems::AnswerForm::kWeights:
      return WriteWeightsCsv(result, sink);
    case problems::AnswerForm::kRates:
      return formats::WritePlanCsv(formats::Plan::Of(result), sink);
    case problems::AnswerForm::kPoint:
      return WritePointCsv(result, sink);
    case problems::AnswerForm::kPlan:
      break;
  }
  return formats::WritePlanCsv(plan, sink);
}

}  // namespace evenkeel::cli
