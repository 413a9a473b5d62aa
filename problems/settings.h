// The *settings* of a scenario are its top-level fields other than its agents. These are the checks
// and defaults that all kinds of problem share.

#ifndef EVENKEEL_PROBLEMS_SETTINGS_H_
#define EVENKEEL_PROBLEMS_SETTINGS_H_

#include <initializer_list>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"
#include "problems/read_context.h"

namespace evenkeel::problems {

// The shape that the reader of a MATPOWER case replaces by the case's own lines.
inline constexpr char kBranchesShape[] = "branches";

// Replaces each field that a flag has set, and makes the path of a topology file relative to the
// working folder.
void ApplyOverrides(const ReadContext& context, v1::Scenario& scenario);

// Fills in the defaults that hold for every kind, and checks the numbers' ranges and the form of
// the topology. It does not check the method. The error is a FieldError.
absl::Status CompleteCommonSettings(v1::Scenario& scenario, int least_tau);

// A FieldError unless the word is among those supported.
absl::Status CheckChoice(const char* field, const std::string& word,
                         const std::vector<std::string>& supported);

// A field's value, and the closed range that it must lie in if it is set.
struct FieldRange {
  const char* field;
  bool set;
  double value;
  double least;
  double most;
};

// A FieldError for the first field that is set and outside its range.
absl::Status CheckRanges(std::initializer_list<FieldRange> ranges);

// The scenario's `threads`, or else one for each core.
int ThreadsOf(const v1::Scenario& scenario);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_SETTINGS_H_
