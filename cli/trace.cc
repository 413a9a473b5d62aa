#include "cli/trace.h"

#include <cmath>
#include <filesystem>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "formats/text/errors.h"
#include "formats/text/file.h"
#include "formats/text/number.h"

namespace evenkeel {
namespace {

// A point is kept once the count of points has grown by one part in this many.
constexpr int64_t kTraceResolution = 500;

bool SamePoint(const Progress& a, const Progress& b) {
  return a.steps == b.steps && a.sweeps == b.sweeps && a.objective == b.objective && a.gap == b.gap;
}

// Neither need exist yet.
bool SameFile(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::is_other(a, error)) return false;
  if (fs::equivalent(a, b, error)) return true;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(a, error), error);
  return !error && resolved == fs::weakly_canonical(fs::absolute(b, error), error);
}

std::string TraceCell(std::optional<double> value) {
  return value && std::isfinite(*value) ? NumberText(*value) : "";
}

}  // namespace

void TraceFlag::AddTo(std::vector<Flag>& flags) {
  flags.push_back(
      {"--trace", "Write the run's cost, gap, steps, messages and time to this CSV file", &path_});
}

absl::Status TraceFlag::Check(const std::vector<std::string>& others) const {
  if (path_.empty()) return absl::OkStatus();
  absl::Status status = CheckWritable(path_);
  for (const std::string& other : others) {
    if (!other.empty() && SameFile(path_, other)) {
      status = ErrorAt(path_, 0, "the trace would replace the input or another output");
    }
  }
  return status.ok() ? status : Within("--trace", status);
}

void Trace::Add(const Progress& progress, double seconds, int64_t messages) {
  if (!wanted() || !progress.objective || SamePoint(progress, last_)) return;
  last_ = progress;
  if (++points_ < next_kept_) return;
  next_kept_ = points_ + points_ / kTraceResolution;
  rows_.push_back({progress, messages, seconds});
}

void Trace::Add(const v1::Result& result, double seconds) {
  const Row row = RowOf(result, seconds);
  Add(row.progress, row.seconds, row.messages);
}

Trace::Row Trace::RowOf(const v1::Result& result, double seconds) {
  const v1::Counts& counts = result.counts();
  Row row = {{.steps = counts.steps(), .sweeps = counts.sweeps()}, counts.messages(), seconds};
  if (result.has_objective()) row.progress.objective = result.objective();
  if (result.has_gap()) row.progress.gap = result.gap();
  return row;
}

absl::Status Trace::Write(const v1::Result& result) const {
  if (!wanted()) return absl::OkStatus();
  std::vector<Row> rows = rows_;
  const Row last = RowOf(result, result.seconds());
  if (!rows.empty() && SamePoint(rows.back().progress, last.progress)) rows.pop_back();
  rows.push_back(last);
  std::string text = "cost,gap,steps,messages,time,sweeps\n";
  for (const auto& [progress, messages, seconds] : rows) {
    absl::StrAppendFormat(&text, "%s,%s,%d,%d,%.6f,%d\n", TraceCell(progress.objective),
                          TraceCell(progress.gap), progress.steps, messages, seconds,
                          progress.sweeps);
  }
  return WriteFile(path_, [&](const Sink& sink) { return sink(text); });
}

absl::StatusOr<Exit> Trace::WriteAfter(absl::StatusOr<Exit> printed,
                                       const v1::Result& result) const {
  absl::Status written = Write(result);
  if (printed.ok() && !written.ok()) return written;
  return printed;
}

}  // namespace evenkeel
