#include "cli/result_printer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/console.h"
#include "cli/destination.h"
#include "cli/kinds.h"
#include "formats/data/model_file.h"
#include "formats/message_text.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

std::string Work(const v1::Result& result) {
  const v1::Counts& counts = result.counts();
  std::string text = Count(counts.steps(), "step");
  if (result.problem().empty() || counts.sweeps() > 0)
    text += ", " + Count(counts.sweeps(), "sweep");
  if (counts.messages() > 0) absl::StrAppend(&text, ", ", Count(counts.messages(), "message"));
  if (!result.problem().empty() && counts.bytes() > 0) text += ", " + Count(counts.bytes(), "byte");
  if (result.has_seconds()) absl::StrAppendFormat(&text, ", %.3f s", result.seconds());
  return text;
}

std::string Summary(const v1::Result& result) {
  Rows rows = {{"status", formats::EnumText(*v1::Status_descriptor(), result.status())}};
  if (!result.reason().empty()) rows.push_back({"reason", result.reason()});
  if (result.has_objective()) {
    rows.push_back({PrinterFor(result) ? "objective" : "cost", Amount(result.objective())});
  }
  if (result.has_gap()) rows.push_back({"gap", absl::StrFormat("%.2g", result.gap())});
  if (result.has_residual())
    rows.push_back({"residual", absl::StrFormat("%.2g", result.residual())});
  if (result.has_disagreement()) {
    rows.push_back({"disagreement", absl::StrFormat("%.2g", result.disagreement())});
  }
  if (result.has_staleness()) rows.push_back({"staleness", absl::StrCat(result.staleness())});
  if (result.has_distance()) {
    rows.push_back({"distance", absl::StrFormat("%.2g from the farthest set", result.distance())});
  }
  if (!result.price().empty()) rows.push_back({"price", Amounts(Values(result.price()))});
  if (std::ranges::any_of(result.shortfall(), [](double amount) { return amount != 0; })) {
    rows.push_back({"shortfall", Amounts(Values(result.shortfall()))});
  }
  if (result.has_counts()) rows.push_back({"work", Work(result)});
  for (const std::string& note : result.notes()) rows.push_back({"note", note});
  return Columns(rows);
}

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

std::string Table(const v1::Result& summary, const formats::Plan& plan) {
  std::string text = Summary(summary);
  if (const KindCommands* kind = PrinterFor(summary)) return text + kind->table(summary);
  text += MissTable(summary);
  if (plan.size == 0) return text;
  size_t periods = 0;
  for (size_t i = 0; i < RowsShown(plan.size); ++i)
    periods = std::max(periods, plan.row(i).x.size());
  const bool outlined = periods > kMostAmountsListed;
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

}  // namespace

Exit ExitOf(v1::Status status) {
  if (status == v1::STATUS_OPTIMAL || status == v1::STATUS_NEAR_OPTIMAL) return Exit::kSuccess;
  return status == v1::STATUS_SHORTFALL ? Exit::kShortfall : Exit::kStopped;
}

void ResultPrinter::AddTo(std::vector<Flag>& flags) {
  flags.push_back({"--json", "Print the whole result as JSON", &json_});
  flags.push_back({"--output", "Also write the answer to this CSV file", &output_});
  flags.push_back({"--model", "Save a fit's model to this file, for `predict`", &model_});
}

absl::Status ResultPrinter::CheckOutput(const std::string& input) const {
  EK_RETURN_IF_ERROR(CheckDestination("--output", output_, {input}));
  return CheckDestination("--model", model_, {input, output_});
}

absl::Status ResultPrinter::CheckFor(const v1::Scenario& scenario) const {
  if (scenario.problem() != "fit") {
    return model_.empty() ? absl::OkStatus() : ErrorAt("--model", 0, "needs problem: fit");
  }
  for (const std::string& file : DataFilesOf(scenario)) EK_RETURN_IF_ERROR(CheckOutput(file));
  return absl::OkStatus();
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& result) const {
  if (PrinterFor(result) != nullptr) return Print(result, {});
  v1::Result summary = result;
  summary.clear_agents();
  return Print(summary, formats::Plan::Of(result));
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& summary,
                                          const formats::Plan& plan) const {
  const KindCommands* kind = PrinterFor(summary);
  // Each is tried even if the other fails, so that the answer is not lost.
  absl::Status status;
  if (!output_.empty()) {
    status = formats::WriteFile(output_, [&](const formats::Sink& sink) {
      return kind != nullptr ? kind->write_csv(summary, sink) : formats::WritePlanCsv(plan, sink);
    });
  }
  if (!model_.empty()) status.Update(formats::SaveModel(summary, model_));
  status.Update(!json_            ? evenkeel::cli::Print(Table(summary, plan))
                : kind != nullptr ? evenkeel::cli::Print(formats::ToJson(summary) + "\n")
                                  : formats::WriteResultJson(summary, plan, evenkeel::cli::Print));
  EK_RETURN_IF_ERROR(status);
  return ExitOf(summary.status());
}

std::string ResultTable(const v1::Result& result) {
  return Table(result, formats::Plan::Of(result));
}

}  // namespace evenkeel::cli
