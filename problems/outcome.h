#ifndef EVENKEEL_PROBLEMS_OUTCOME_H_
#define EVENKEEL_PROBLEMS_OUTCOME_H_

#include <optional>

#include "evenkeel/v1/result.pb.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::problems {

inline v1::Status StatusOf(math::Outcome outcome) {
  if (outcome == math::Outcome::kOptimal) return v1::STATUS_OPTIMAL;
  if (outcome == math::Outcome::kNearOptimal) return v1::STATUS_NEAR_OPTIMAL;
  return outcome == math::Outcome::kShortfall ? v1::STATUS_SHORTFALL : v1::STATUS_STOPPED;
}

// Copies the status and the reason of a solver's answer into `result`.
template <typename Answer>
void SetStatus(const Answer& answer, v1::Result& result) {
  if constexpr (requires { answer.optimal; }) {
    result.set_status(answer.optimal ? v1::STATUS_OPTIMAL : v1::STATUS_STOPPED);
  } else {
    const std::optional<math::Outcome> outcome = answer.outcome;
    result.set_status(outcome ? StatusOf(*outcome) : v1::STATUS_WORKING);
  }
  result.set_reason(answer.reason);
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_OUTCOME_H_
