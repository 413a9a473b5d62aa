// Writes a decision of solver/termination.h into the Result that users see.

#ifndef EVENKEEL_PROBLEMS_OUTCOME_H_
#define EVENKEEL_PROBLEMS_OUTCOME_H_

#include <optional>

#include "evenkeel/v1/result.pb.h"
#include "solver/termination.h"

namespace evenkeel::problems {

// A run that has no outcome yet is `working`.
inline v1::Status StatusOf(std::optional<math::Outcome> outcome) {
  if (!outcome) return v1::STATUS_WORKING;
  switch (*outcome) {
    case math::Outcome::kOptimal:
      return v1::STATUS_OPTIMAL;
    case math::Outcome::kNearOptimal:
      return v1::STATUS_NEAR_OPTIMAL;
    case math::Outcome::kShortfall:
      return v1::STATUS_SHORTFALL;
    case math::Outcome::kStopped:
      break;
  }
  return v1::STATUS_STOPPED;
}

// Sets the status and the reason of `result`. Every solver's answer is a Termination.
inline void SetStatus(const math::Termination& termination, v1::Result& result) {
  result.set_status(StatusOf(termination.outcome));
  result.set_reason(math::ReasonText(termination));
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_OUTCOME_H_
