// The clock, the time limit, Ctrl-C and the progress line of work in this process.

#ifndef EVENKEEL_CLI_STOPWATCH_H_
#define EVENKEEL_CLI_STOPWATCH_H_

#include <chrono>
#include <type_traits>

#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/trace.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/termination.h"

namespace evenkeel::cli {

// Make it only when the input has been read. It catches interrupts, and until there is an answer to
// print, Ctrl-C should simply end the process.
class SolveWatch {
 public:
  // `trace` may be null.
  explicit SolveWatch(const v1::Scenario& scenario, Trace* trace = nullptr)
      : limit_(scenario.has_time_limit() ? scenario.time_limit() : math::kInfinity), trace_(trace) {
    CatchInterrupts();
  }

  // Counts the seconds, and so the time limit, from now.
  void Restart() { start_ = std::chrono::steady_clock::now(); }

  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  // Shows a Progress or a text. Returns false after an interrupt or past the time limit.
  template <typename Shown>
  bool Continue(const Shown& shown) {
    if constexpr (std::is_same_v<Shown, math::Progress>) {
      if (trace_ != nullptr) trace_->Add(shown, seconds());
    }
    line_.Show(shown);
    return !Interrupted() && seconds() < limit_;
  }
  math::ProgressCallback OnProgress() {
    return [this](const math::Progress& progress) {
      return Continue(progress) ? math::StopRequest::kNone : WhyStopped();
    };
  }
  // These two are for work that was ended by an interrupt or by the time limit.
  static math::StopRequest WhyStopped() {
    return Interrupted() ? math::StopRequest::kInterrupt : math::StopRequest::kTimeLimit;
  }
  static math::Termination Stopped() { return math::Decide({}, {.stop_request = WhyStopped()}); }

  // Erases the progress line. Call it before printing, unless the watch is destroyed by then.
  void Clear() { line_.Clear(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double limit_;
  Trace* trace_;
  ProgressLine line_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_STOPWATCH_H_
