#include "cli/result_printer.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/console.h"
#include "core/status_macros.h"
#include "formats/message_text.h"
#include "formats/text/errors.h"
#include "formats/text/file.h"
#include "formats/text/unicode.h"

namespace evenkeel {
namespace {

using Rows = std::vector<std::vector<std::string>>;

std::string Work(const v1::Result& result) {
  const v1::Counts& counts = result.counts();
  std::string text = Count(counts.steps(), "step") + ", " + Count(counts.sweeps(), "sweep");
  if (counts.messages() > 0) absl::StrAppend(&text, ", ", Count(counts.messages(), "message"));
  if (result.has_seconds()) absl::StrAppendFormat(&text, ", %.3f s", result.seconds());
  return text;
}

std::string Summary(const v1::Result& result) {
  Rows rows = {{"status", EnumText(*v1::Status_descriptor(), result.status())}};
  if (!result.reason().empty()) rows.push_back({"reason", result.reason()});
  if (result.has_objective()) rows.push_back({"cost", Amount(result.objective())});
  if (result.has_gap()) rows.push_back({"gap", absl::StrFormat("%.2g", result.gap())});
  if (!result.price().empty()) rows.push_back({"price", Amounts(Values(result.price()))});
  if (std::ranges::any_of(result.shortfall(), [](double amount) { return amount != 0; })) {
    rows.push_back({"shortfall", Amounts(Values(result.shortfall()))});
  }
  if (result.has_counts()) rows.push_back({"work", Work(result)});
  for (const std::string& note : result.notes()) rows.push_back({"note", note});
  return Columns(rows);
}

std::string Table(const v1::Result& summary, const Plan& plan) {
  if (plan.size == 0) return Summary(summary);
  Rows rows = {{"agent", "x"}};
  for (size_t i = 0; i < RowsShown(plan.size); ++i) {
    const Plan::Row row = plan.row(i);
    rows.push_back({std::string(row.name), row.x.empty() ? "-" : Amounts(row.x)});
  }
  std::string text = absl::StrCat(Summary(summary), "\n", Columns(rows));
  if (const size_t more = plan.size - RowsShown(plan.size); more > 0) {
    absl::StrAppend(&text, "... and ", more, " more; --output FILE.csv or --json gives them all\n");
  }
  return text;
}

}  // namespace

Exit ExitOf(v1::Status status) {
  if (status == v1::STATUS_OPTIMAL) return Exit::kSuccess;
  return status == v1::STATUS_SHORTFALL ? Exit::kShortfall : Exit::kStopped;
}

void ResultPrinter::AddTo(std::vector<Flag>& flags) {
  flags.push_back({"--json", "Print the whole result as JSON", &json_});
  flags.push_back({"--output", "Also write the plan to this CSV file", &output_});
}

absl::Status ResultPrinter::CheckOutput(const std::string& input) const {
  if (output_.empty()) return absl::OkStatus();
  std::error_code ignored;
  const absl::Status status = std::filesystem::equivalent(output_, input, ignored)
                                  ? ErrorAt(output_, 0, "the plan would replace the input")
                                  : CheckWritable(output_);
  return status.ok() ? status : Within("--output", status);
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& result) const {
  v1::Result summary = result;
  summary.clear_agents();
  return Print(summary, Plan::Of(result));
}

absl::StatusOr<Exit> ResultPrinter::Print(const v1::Result& summary, const Plan& plan) const {
  // Each is tried even if the other fails, so that the answer is not lost.
  absl::Status status;
  if (!output_.empty()) {
    status = WriteFile(output_, [&](const Sink& sink) { return WritePlanCsv(plan, sink); });
  }
  status.Update(json_ ? WriteResultJson(summary, plan, evenkeel::Print)
                      : evenkeel::Print(Table(summary, plan)));
  EK_RETURN_IF_ERROR(status);
  return ExitOf(summary.status());
}

std::string ResultTable(const v1::Result& result) { return Table(result, Plan::Of(result)); }

}  // namespace evenkeel
