// The top level of a scenario: all but its agents and its edges.

#ifndef EVENKEEL_PROBLEMS_SETTINGS_H_
#define EVENKEEL_PROBLEMS_SETTINGS_H_

#include <initializer_list>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::problems {

// The shape that the reader of a MATPOWER case replaces by the case's own lines.
inline constexpr char kBranchesShape[] = "branches";

// Each field that is set in `overrides` replaces the scenario's.
void Override(const v1::Scenario& overrides, v1::Scenario& scenario);

// Fills in the defaults and checks each field but `total`, `start` and `timezone`. The error is a
// FieldError.
absl::Status CompleteSettings(v1::Scenario& scenario);

// The part of that which holds for every kind of problem. It does not check the method.
absl::Status CompleteCommonSettings(v1::Scenario& scenario);

// A FieldError unless the word is among those supported.
absl::Status CheckChoice(const char* field, const std::string& word,
                         const std::vector<std::string>& supported);

struct FieldRange {
  const char* field;
  bool set;
  double value;
  double least;
  double most;
};

// A FieldError for the first field that is set and outside its range.
absl::Status CheckRanges(std::initializer_list<FieldRange> ranges);

// Its `threads`, or else one a core.
int ThreadsOf(const v1::Scenario& scenario);

// Apart, because the other fields of another kind of problem would be called unknown first.
absl::Status CheckProblemKind(const std::string& kind);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_SETTINGS_H_
