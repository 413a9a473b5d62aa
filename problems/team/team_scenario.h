// The steps of reading a scenario that all kinds with a team share.

#ifndef EVENKEEL_PROBLEMS_TEAM_TEAM_SCENARIO_H_
#define EVENKEEL_PROBLEMS_TEAM_TEAM_SCENARIO_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/input.h"
#include "problems/read_context.h"

namespace evenkeel::problems {

// A kind's own step. It checks the method and the kind's fields, and fills in their defaults.
//
// When it is called, the flags are applied and the common fields are complete. Input::scenario
// keeps its agents under every Reading, and Input::problem has nothing but their checked names,
// to which this step may add. The topology is checked against those names afterwards. A FieldError
// is placed by the caller.
using CompleteKind = absl::Status (*)(const ReadContext& context, Input& input);

// ProblemKind::read for the kind whose own step is `complete`.
absl::StatusOr<Input> ReadTeamScenario(const ReadContext& context, v1::Scenario scenario,
                                       std::vector<std::string> notes, CompleteKind complete);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_SCENARIO_H_
