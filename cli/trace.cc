#include "cli/trace.h"

#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/destination.h"
#include "formats/text/file.h"
#include "solver/base/number.h"

namespace evenkeel::cli {
namespace {

// A point is kept once the count of points has grown by one part in this many.
constexpr int64_t kTraceResolution = 500;

bool SamePoint(const math::Progress& a, const math::Progress& b) {
  return a.steps == b.steps && a.sweeps == b.sweeps && a.objective == b.objective && a.gap == b.gap;
}

std::string TraceCell(std::optional<double> value) {
  return value && std::isfinite(*value) ? NumberText(*value) : "";
}

}  // namespace

void TraceFlag::AddTo(std::vector<Flag>& flags) {
  flags.push_back(Under(
      FlagGroup::kOutput,
      {"--trace", "Write the run's cost, gap, steps, messages and time to this CSV file", &path_}));
}

absl::Status TraceFlag::Check(const std::vector<std::string>& others) const {
  return CheckDestination("--trace", path_, others);
}

void Trace::Add(const math::Progress& progress, double seconds, int64_t messages) {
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

std::vector<Trace::Row> Trace::RowsUntil(const v1::Result& result) const {
  std::vector<Row> rows = rows_;
  const Row last = RowOf(result, result.seconds());
  if (!rows.empty() && SamePoint(rows.back().progress, last.progress)) rows.pop_back();
  rows.push_back(last);
  return rows;
}

dashboard::History Trace::Course(const v1::Result& result) const {
  dashboard::History history;
  for (const Row& row : RowsUntil(result)) {
    v1::Overview::Sample sample;
    sample.set_time(row.seconds);
    if (row.progress.objective) sample.set_cost(*row.progress.objective);
    if (row.progress.gap) sample.set_gap(*row.progress.gap);
    history.AddSample(sample);
  }
  return history;
}

absl::Status Trace::Write(const v1::Result& result) const {
  if (path_.empty()) return absl::OkStatus();
  std::string text = "cost,gap,steps,messages,time,sweeps\n";
  for (const auto& [progress, messages, seconds] : RowsUntil(result)) {
    absl::StrAppendFormat(&text, "%s,%s,%d,%d,%.6f,%d\n", TraceCell(progress.objective),
                          TraceCell(progress.gap), progress.steps, messages, seconds,
                          progress.sweeps);
  }
  return formats::WriteFile(path_, [&](const formats::Sink& sink) { return sink(text); });
}

absl::StatusOr<Exit> Trace::WriteAfter(absl::StatusOr<Exit> printed,
                                       const v1::Result& result) const {
  absl::Status written = Write(result);
  if (printed.ok() && !written.ok()) return written;
  return printed;
}

}  // namespace evenkeel::cli
