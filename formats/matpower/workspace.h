// The variables that a MATPOWER case leaves behind, as far as can be told without running it.
//
// A case is a MATLAB function. Its plain matrices are read. Other code is not run: it marks the
// columns that it may change, and the reader decides whether those matter.

#ifndef EVENKEEL_FORMATS_MATPOWER_WORKSPACE_H_
#define EVENKEEL_FORMATS_MATPOWER_WORKSPACE_H_

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats::matlab {

struct Row {
  int line;
  // NaN where the element is not a number that can be worked out.
  std::vector<double> values;
};

struct Variable {
  struct Change {
    int line;
    // The column that may change, counted from 1. Empty where any column may.
    std::optional<int> column;
  };

  // Shared, since `mpc.bus = bus` copies a variable. Null if code made the value.
  std::shared_ptr<const std::vector<Row>> rows;
  std::vector<Change> changes;
};

struct Workspace {
  // What the matrices' names start with: "mpc." as a rule, and nothing in a case of version 1.
  std::string prefix;
  // The variables by their dotted names, such as mpc.bus.
  std::map<std::string, Variable, std::less<>> variables;
};

// Errors call the text `name`.
absl::StatusOr<Workspace> ReadWorkspace(std::string_view text, const std::string& name);

}  // namespace evenkeel::formats::matlab

#endif  // EVENKEEL_FORMATS_MATPOWER_WORKSPACE_H_
