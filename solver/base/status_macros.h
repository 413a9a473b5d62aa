// Macros that return early from a function whose result is an absl::Status or an absl::StatusOr.

#ifndef EVENKEEL_SOLVER_BASE_STATUS_MACROS_H_
#define EVENKEEL_SOLVER_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

// Returns the status of `expression` unless it is OK.
#define EK_RETURN_IF_ERROR(expression)                                            \
  do {                                                                            \
    if (absl::Status ek_status = (expression); !ek_status.ok()) return ek_status; \
  } while (false)

#define EK_JOIN_EXPANDED(a, b) a##b
#define EK_JOIN(a, b) EK_JOIN_EXPANDED(a, b)

// Assigns the value of a StatusOr to `target`, or returns its error. It expands to several
// statements, so it needs braces under an `if` or a loop. For example:
//
//   EK_ASSIGN_OR_RETURN(const int count, ParseCount(text));
#define EK_ASSIGN_OR_RETURN(target, ...)                                              \
  auto EK_JOIN(ek_value, __LINE__) = (__VA_ARGS__);                                   \
  if (!EK_JOIN(ek_value, __LINE__).ok()) return EK_JOIN(ek_value, __LINE__).status(); \
  target = *std::move(EK_JOIN(ek_value, __LINE__))

#endif  // EVENKEEL_SOLVER_BASE_STATUS_MACROS_H_
