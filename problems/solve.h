// Solves a problem of any kind in this process.

#ifndef EVENKEEL_PROBLEMS_SOLVE_H_
#define EVENKEEL_PROBLEMS_SOLVE_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/result.pb.h"
#include "problems/input.h"
#include "solver/allocation/solve.h"
#include "solver/progress.h"

namespace evenkeel::problems {

// How a caller follows a solve and ends it early. Every member may be left out. This layer has no
// clock, so the scenario's `time_limit` is the caller's to keep, through `on_progress`.
struct SolveHooks {
  // Is called now and then. A request to stop ends the solve, with the best answer so far.
  math::ProgressCallback on_progress;
  // Asks an allocation's methods for the cost and the gap in every Progress, which takes time.
  bool detailed_progress = false;
  // Is called when set-up that does not count as solving has ended, so that the caller can restart
  // its clock. Only an allocation has such set-up: it builds its graph.
  std::function<void()> on_set_up;
};

struct Solution {
  // The status, the certificate, the counts and the notes, but not the seconds. It holds the answer
  // too, unless that is a plan.
  v1::Result result;
  // Under AnswerForm::kPlan, x of agent i in period t is plan[i * periods + t], with the agents as
  // in Input::problem.names. As `result.agents` a million agents would take many times the memory.
  std::vector<double> plan;
};

// `input` was read as Reading::kProblem. An error means that the method cannot take this input; a
// shortfall or an early stop is a status of the result.
absl::StatusOr<Solution> Solve(const Input& input, const SolveHooks& hooks = {});

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_SOLVE_H_
