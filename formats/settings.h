// The top level of a scenario: all but its agents and its edges.

#ifndef EVENKEEL_FORMATS_SETTINGS_H_
#define EVENKEEL_FORMATS_SETTINGS_H_

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel {

// The shape that the reader of a MATPOWER case replaces by the case's own lines.
inline constexpr char kBranchesShape[] = "branches";

// Each field that is set in `overrides` replaces the scenario's.
void Override(const v1::Scenario& overrides, v1::Scenario& scenario);

// Fills in the defaults and checks each field but `total`, `start` and `timezone`. The error is a
// FieldError.
absl::Status CompleteSettings(v1::Scenario& scenario);

// Apart, because the other fields of another kind of problem would be called unknown first.
absl::Status CheckProblemKind(const std::string& kind);

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_SETTINGS_H_
