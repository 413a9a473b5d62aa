// How a solver that runs in one process reports to its caller, and how the caller stops it.

#ifndef EVENKEEL_SOLVER_PROGRESS_H_
#define EVENKEEL_SOLVER_PROGRESS_H_

#include <cstdint>
#include <functional>
#include <optional>

namespace evenkeel::math {

// The state of a run. The objective and the gap are absent until the method has measured them.
struct Progress {
  int64_t steps = 0;
  int64_t sweeps = 0;
  std::optional<double> objective;
  std::optional<double> gap;
};

// Whether the caller wants the run to end, and why.
enum class StopRequest {
  kNone,
  kInterrupt,
  kTimeLimit,
};

// A solver calls this often, on the thread that called the solver. After a request to stop, it
// returns the best answer that it has. Solvers read no clock and handle no signal, so this is how
// time limits and interrupts reach them.
using ProgressCallback = std::function<StopRequest(const Progress&)>;

// Calls `callback`, unless it is empty.
inline StopRequest ReportProgress(const ProgressCallback& callback, const Progress& progress) {
  if (!callback) return StopRequest::kNone;
  return callback(progress);
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_PROGRESS_H_
