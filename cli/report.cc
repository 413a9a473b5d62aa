#include "cli/report.h"

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "cli/destination.h"
#include "coordinator/dashboard/page.h"
#include "formats/text/file.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {

void ReportFlag::AddTo(std::vector<Flag>& flags) {
  flags.push_back(
      Under(FlagGroup::kOutput,
            {"--report", "Write the dashboard's views of the run to this HTML file", &path_}));
}

absl::Status ReportFlag::Check(const std::vector<std::string>& others) const {
  return CheckDestination("--report", path_, others);
}

absl::StatusOr<Exit> ReportFlag::WriteAfter(absl::StatusOr<Exit> printed,
                                            const std::string& command, const std::string& input,
                                            v1::Overview overview,
                                            const dashboard::History& history,
                                            const Rows& facts) const {
  overview.set_title(
      absl::StrCat(command, " ", Printable(std::filesystem::path(input).filename().string())));
  history.AddTo(overview);
  for (const std::vector<std::string>& row : facts) {
    v1::Overview::Fact& fact = *overview.add_facts();
    fact.set_name(row[0]);
    fact.set_value(row[1]);
  }
  absl::Status written = formats::WriteFile(
      path_, [&](const formats::Sink& sink) { return sink(dashboard::ReportPage(overview)); });
  if (printed.ok() && !written.ok()) return written;
  return printed;
}

}  // namespace evenkeel::cli
