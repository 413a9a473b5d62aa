// The flag --report: the dashboard's views of a run, as one HTML file.

#ifndef EVENKEEL_CLI_REPORT_H_
#define EVENKEEL_CLI_REPORT_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "cli/console.h"
#include "coordinator/dashboard/history.h"

namespace evenkeel::cli {

class ReportFlag {
 public:
  // Appends --report, which points into this object.
  void AddTo(std::vector<Flag>& flags);

  bool wanted() const { return !path_.empty(); }

  // Call it before the work starts. InvalidArgument if the file cannot be written or is one of
  // `others`, which are the inputs and the other outputs.
  absl::Status Check(const std::vector<std::string>& others) const;

  // Writes the file at a command's end; call it only if wanted(). `printed` is how the printing of
  // the result went, and is returned unless only the writing fails. Each row of `facts` has a name
  // and a value.
  absl::StatusOr<Exit> WriteAfter(absl::StatusOr<Exit> printed, const std::string& command,
                                  const std::string& input, v1::Overview overview,
                                  const dashboard::History& history, const Rows& facts = {}) const;

 private:
  std::string path_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_REPORT_H_
