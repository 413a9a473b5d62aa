// Builds errors about bad input, so that they all have one form: `file:line: agent "a": field:
// rule`. The code that finds a fault states the field and the rule, and its callers add what they
// know in front.

#ifndef EVENKEEL_SOLVER_BASE_ERRORS_H_
#define EVENKEEL_SOLVER_BASE_ERRORS_H_

#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace evenkeel {

// Returns InvalidArgument with the text `file:line: message`. A `line` of 0 is left out.
absl::Status ErrorAt(std::string_view file, int line, std::string_view message);

// Returns InvalidArgument with the text `field: rule`, where `field` is a dotted path. The status
// also carries the path as a payload, so that a file's reader can look up its line.
absl::Status FieldError(std::string_view field, std::string_view rule);

// Returns the path that was given to FieldError, or an empty string for any other error.
std::string FieldOf(const absl::Status& error);

// Returns the rule of an error that comes straight from FieldError.
std::string RuleOf(const absl::Status& error);

// Returns a FieldError whose path is `parent`, followed by the path of `error` if that has one.
absl::Status UnderField(std::string_view parent, const absl::Status& error);

// Returns the error with `context` and a colon in front. Its code and its path stay the same.
absl::Status Within(std::string_view context, const absl::Status& error);

// Returns the way in which messages name an agent: `agent "a"`.
std::string AgentLabel(std::string_view name);

// Returns the flag for a field: `--max-steps` for `max_steps`.
std::string FlagName(std::string_view field);

// Returns a message about a misspelt word. With "field" as `kind`, an example is `unknown field
// "maks"; the nearest is "max" (known: min, max, cost)`.
std::string UnknownWord(std::string_view kind, std::string_view word,
                        std::span<const std::string> known);

inline constexpr const char* kNotSupported = "not supported by this version";

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_ERRORS_H_
