// The one shape of a complaint about input: `file:line: agent "a": field: rule`.

#ifndef EVENKEEL_SOLVER_BASE_ERRORS_H_
#define EVENKEEL_SOLVER_BASE_ERRORS_H_

#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace evenkeel {

// `line` is 0 where none applies.
absl::Status ErrorAt(std::string_view file, int line, std::string_view message);

// `field` is a dotted path. The error remembers it, so that a reader can look up its line.
absl::Status FieldError(std::string_view field, std::string_view rule);

// The path given to FieldError, or nothing.
std::string FieldOf(const absl::Status& error);

// The rule of an error that comes straight from FieldError.
std::string RuleOf(const absl::Status& error);

// A FieldError for `parent`, or for the field below it that `error` names.
absl::Status UnderField(std::string_view parent, const absl::Status& error);

// The error with `context` and a colon in front.
absl::Status Within(std::string_view context, const absl::Status& error);

// `agent "a"`.
std::string AgentLabel(std::string_view name);

// `--max-steps` for `max_steps`.
std::string FlagName(std::string_view field);

// `unknown field "maks"; the nearest is "max" (known: min, max, cost)`, where `kind` is "field".
std::string UnknownWord(std::string_view kind, std::string_view word,
                        std::span<const std::string> known);

inline constexpr const char* kNotSupported = "not supported by this version";

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_ERRORS_H_
