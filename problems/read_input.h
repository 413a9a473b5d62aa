// Reads any input: a scenario in YAML or JSON, a MATPOWER case, or a table of generators. This is
// where the file formats meet the kinds of problem, so it lies in a layer above both.
//
// Every error here is InvalidArgument, and names the file, the line, the agent, the field and the
// rule, as far as they apply.

#ifndef EVENKEEL_PROBLEMS_READ_INPUT_H_
#define EVENKEEL_PROBLEMS_READ_INPUT_H_

#include <string>

#include "absl/status/statusor.h"
#include "problems/input.h"

namespace evenkeel::problems {

// The extension of `path` decides the format. Each field that is set in `overrides` replaces the
// file's, and errors about it name its flag.
absl::StatusOr<Input> ReadInput(const std::string& path, Reading reading,
                                const v1::Scenario& overrides = {});

// The same for a scenario in YAML or JSON that is already in memory. Errors call it `name`.
absl::StatusOr<Input> ParseScenario(const std::string& text, const std::string& name,
                                    Reading reading, const v1::Scenario& overrides = {});

// A fit that has no scenario: `path` is its data file, and `overrides` has all its settings.
absl::StatusOr<Input> ReadBareFit(const std::string& path, Reading reading, v1::Scenario overrides);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_READ_INPUT_H_
