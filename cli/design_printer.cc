#include "cli/design_printer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "cli/console.h"
#include "cli/destination.h"
#include "formats/message_text.h"
#include "formats/plan.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"

namespace evenkeel::cli {
namespace {

const auto& GroupsOrStarts(const v1::Design& report) {
  return report.groups().empty() ? report.starts() : report.groups();
}

std::string DesignSummary(const v1::Design& report) {
  const std::string about = report.estimated() ? "about " : "";
  const auto figure = [&](double value) {
    return report.estimated() ? absl::StrFormat("about %.3g", value) : Amount(value);
  };
  const std::string& rule = report.probabilities();
  std::vector<std::vector<std::string>> rows = {
      {"probabilities", absl::StrCat(rule, ", for groups of ", report.tau())}};
  if (report.has_value() && (rule == "radius" || rule == "strong")) {
    rows.push_back({rule == "radius" ? "squared radius" : "sigma", figure(report.value())});
  }
  if (report.has_lambda2()) rows.push_back({"lambda2", figure(report.lambda2())});
  if (report.has_gap()) {
    rows.push_back(
        {"gap", absl::StrFormat("%.2g; none can beat %s", report.gap(), Amount(report.bound()))});
  }
  if (report.has_gain()) {
    rows.push_back({"gain", absl::StrFormat("%s%.3g times uniform", about, report.gain())});
  }
  for (const v1::Design::Promise& promise : report.promises()) {
    rows.push_back(
        {"steps", absl::StrCat(figure(promise.steps()), " by Theorem ", promise.theorem())});
  }
  for (const std::string& note : report.notes()) rows.push_back({"note", note});
  return Columns(rows);
}

// The groups with their probabilities, the likeliest first.
std::string GroupTable(const v1::Design& report) {
  std::vector<const v1::Design::Group*> groups;
  groups.reserve(GroupsOrStarts(report).size());
  for (const v1::Design::Group& group : GroupsOrStarts(report)) groups.push_back(&group);
  std::ranges::stable_sort(groups, std::greater(), &v1::Design::Group::probability);
  std::vector<std::vector<std::string>> rows = {
      {"probability", report.groups().empty() ? "first agent" : "agents"}};
  const size_t shown = RowsShown(groups.size());
  for (size_t i = 0; i < shown; ++i) {
    // What an interior-point method leaves of a zero is not worth showing.
    const double probability = groups[i]->probability();
    const bool zero = probability < 1e-7 * groups[0]->probability() && report.has_bound();
    rows.push_back({absl::StrFormat("%.4g", zero ? 0 : probability),
                    absl::StrJoin(groups[i]->agents(), ", ")});
  }
  std::string text = "\n" + Columns(rows);
  if (shown < groups.size()) {
    absl::StrAppend(&text, "... and ", groups.size() - shown,
                    " more; --output FILE.csv or --json gives them all\n");
  }
  return text;
}

std::string GroupsCsv(const v1::Design& report) {
  std::string text = "probability";
  for (int place = 1; place <= GroupsOrStarts(report)[0].agents_size(); ++place) {
    absl::StrAppend(&text, ",agent", place);
  }
  for (const v1::Design::Group& group : GroupsOrStarts(report)) {
    absl::StrAppend(&text, "\n", NumberText(group.probability()));
    for (const std::string& name : group.agents())
      absl::StrAppend(&text, ",", formats::CsvCell(name));
  }
  return text + "\n";
}

}  // namespace

void DesignPrinter::AddTo(std::vector<Flag>& flags) {
  flags.push_back(Under(FlagGroup::kOutput, {"--json", "Print the whole design as JSON", &json_}));
  flags.push_back(Under(FlagGroup::kOutput,
                        {"--output", "Also write the probabilities to this CSV file", &output_}));
}

absl::Status DesignPrinter::CheckOutput(const std::string& input) const {
  return CheckDestination("--output", output_, {input});
}

absl::Status DesignPrinter::Print(const v1::Design& report) const {
  // Each is tried even if the other fails, so that the answer is not lost.
  absl::Status status;
  if (!output_.empty()) {
    status = formats::WriteFile(output_,
                                [&](const formats::Sink& sink) { return sink(GroupsCsv(report)); });
  }
  status.Update(evenkeel::cli::Print(json_ ? formats::ToJson(report) + "\n"
                                           : DesignSummary(report) + GroupTable(report)));
  return status;
}

}  // namespace evenkeel::cli
