#include "cli/result_printer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/answers.h"
#include "cli/console.h"
#include "cli/destination.h"
#include "formats/data/model_file.h"
#include "formats/message_text.h"
#include "formats/text/file.h"
#include "problems/kinds.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::cli {
namespace {

bool HasPlan(const v1::Result& result) {
  return AnswerFormOf(result) == problems::AnswerForm::kPlan;
}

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
  Rows rows = {{"status", scenario::EnumText(*v1::Status_descriptor(), result.status())}};
  if (!result.reason().empty()) rows.push_back({"reason", result.reason()});
  if (result.has_objective()) {
    rows.push_back({HasPlan(result) ? "cost" : "objective", Amount(result.objective())});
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

std::string Table(const v1::Result& summary, const formats::Plan& plan) {
  return Summary(summary) + AnswerTables(summary, plan);
}

}  // namespace

Exit ExitOf(v1::Status status) {
  if (status == v1::STATUS_OPTIMAL || status == v1::STATUS_NEAR_OPTIMAL) return Exit::kSuccess;
  return status == v1::STATUS_SHORTFALL ? Exit::kShortfall : Exit::kStopped;
}

void ResultPrinter::AddTo(std::vector<Flag>& flags) {
  flags.push_back(Under(FlagGroup::kOutput, {"--json", "Print the whole result as JSON", &json_}));
  flags.push_back(
      Under(FlagGroup::kOutput, {"--output", "Also write the answer to this CSV file", &output_}));
  flags.push_back(Under(FlagGroup::kOutput,
                        {"--model", "Save a fit's model to this file, for `predict`", &model_}));
}

absl::Status ResultPrinter::CheckOutput(const std::string& input) const {
  EK_RETURN_IF_ERROR(CheckDestination("--output", output_, {input}));
  return CheckDestination("--model", model_, {input, output_});
}

absl::Status ResultPrinter::CheckFor(const v1::Scenario& scenario) const {
  if (problems::KindOf(scenario).answer != problems::AnswerForm::kWeights) {
    return model_.empty() ? absl::OkStatus() : ErrorAt("--model", 0, "needs problem: fit");
  }
  for (const std::string& file : DataFilesOf(scenario)) EK_RETURN_IF_ERROR(CheckOutput(file));
  return absl::OkStatus();
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& result) const {
  if (!HasPlan(result)) return Print(result, {});
  v1::Result summary = result;
  summary.clear_agents();
  return Print(summary, formats::Plan::Of(result));
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& summary,
                                          const formats::Plan& plan) const {
  // Each is tried even if the other fails, so that the answer is not lost.
  absl::Status status;
  if (!output_.empty()) {
    status = formats::WriteFile(
        output_, [&](const formats::Sink& sink) { return WriteAnswerCsv(summary, plan, sink); });
  }
  if (!model_.empty()) status.Update(formats::SaveModel(summary, model_));
  if (!json_) {
    status.Update(cli::Print(Table(summary, plan)));
  } else if (HasPlan(summary)) {
    status.Update(formats::WriteResultJson(summary, plan, cli::Print));
  } else {
    status.Update(cli::Print(formats::ToJson(summary) + "\n"));
  }
  EK_RETURN_IF_ERROR(status);
  return ExitOf(summary.status());
}

std::string ResultTable(const v1::Result& result) {
  return Table(result, formats::Plan::Of(result));
}

}  // namespace evenkeel::cli
