#include "problems/solve.h"

#include "problems/kinds.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {

absl::StatusOr<Solution> Solve(const Input& input, const SolveHooks& hooks) {
  EK_ASSIGN_OR_RETURN(Solution solution, KindOf(input.scenario).solve(input, hooks));
  v1::Result& result = solution.result;
  result.set_method(input.scenario.method());
  // JSON shows a count of zero only if it is set.
  v1::Counts& counts = *result.mutable_counts();
  counts.set_steps(counts.steps());
  counts.set_sweeps(counts.sweeps());
  counts.set_messages(counts.messages());
  counts.set_bytes(counts.bytes());
  for (const std::string& note : input.notes) result.add_notes(note);
  return solution;
}

}  // namespace evenkeel::problems
