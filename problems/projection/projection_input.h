// Checks the scenario of a projection, and converts between our messages and the types of
// solver/projection.

#ifndef EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_INPUT_H_
#define EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_INPUT_H_

#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/result.pb.h"
#include "problems/read_context.h"
#include "solver/projection/certifier.h"

namespace evenkeel::problems {

// The kind's own step of ReadTeamScenario. Without a `point` it writes each cost's center out in
// full, so that every agent's own entry shows the dimension.
absl::Status CompleteProjection(const ReadContext& context, Input& input);

// One agent's set and cost. Of `scenario` it reads only the point and the number of agents. The
// error is a FieldError.
absl::StatusOr<math::projection::Member> MakeMember(const v1::Agent& agent,
                                                    const v1::Scenario& scenario);

// The members of all agents. The scenario must be whole and complete.
std::vector<math::projection::Member> MakeMembers(const v1::Scenario& scenario);

// The field that holds the agent's set, such as "ball". Empty if it has none.
std::string SetKind(const v1::Agent& agent);

// `sets` has each agent's SetKind.
v1::Result ProjectionResult(const math::projection::Answer& answer, const v1::Scenario& scenario,
                            std::span<const std::string> sets);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_INPUT_H_
