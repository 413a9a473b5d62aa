// The flag --trace: the course of a run as CSV, for any method and any kind of problem.

#ifndef EVENKEEL_CLI_TRACE_H_
#define EVENKEEL_CLI_TRACE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "coordinator/dashboard/history.h"
#include "evenkeel/v1/result.pb.h"
#include "solver/allocation/solve.h"

namespace evenkeel::cli {

class TraceFlag {
 public:
  // Appends --trace, which points into this object.
  void AddTo(std::vector<Flag>& flags);

  // Call it before the work starts: InvalidArgument if the file cannot be written, or is one of
  // `others`, which are the input and the other outputs.
  absl::Status Check(const std::vector<std::string>& others) const;

  // Empty without the flag.
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// Collects the points of a run. It drops points that have no cost or repeat the last, keeps the
// first thousand of the rest, and then thins them so that a billion leave some 8,000 rows. It does
// nothing unless wanted().
class Trace {
 public:
  // With `for_report` it keeps its points even without the flag.
  explicit Trace(const TraceFlag& flag, bool for_report = false)
      : path_(flag.path()), for_report_(for_report) {}

  bool wanted() const { return for_report_ || !path_.empty(); }

  // Cheap enough for every call of a progress callback. `seconds` count from the run's start.
  void Add(const math::Progress& progress, double seconds, int64_t messages = 0);
  void Add(const v1::Result& result, double seconds);

  // The points for --report, with `result` as the last.
  dashboard::History Course(const v1::Result& result) const;
  // Replaces the file, with `result` as the last row.
  absl::Status Write(const v1::Result& result) const;
  // Writes the file at a command's end. `printed` is how the printing of the result went, and is
  // returned unless only the writing fails. So a failure of either does not lose the other.
  absl::StatusOr<Exit> WriteAfter(absl::StatusOr<Exit> printed, const v1::Result& result) const;

 private:
  struct Row {
    math::Progress progress;
    int64_t messages = 0;
    double seconds = 0;
  };

  static Row RowOf(const v1::Result& result, double seconds);
  std::vector<Row> RowsUntil(const v1::Result& result) const;

  std::string path_;
  bool for_report_;
  std::vector<Row> rows_;
  math::Progress last_;
  int64_t points_ = 0;
  int64_t next_kept_ = 0;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_TRACE_H_
