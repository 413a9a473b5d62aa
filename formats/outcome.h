#ifndef EVENKEEL_FORMATS_OUTCOME_H_
#define EVENKEEL_FORMATS_OUTCOME_H_

#include "evenkeel/v1/result.pb.h"
#include "solver/allocation/certificate.h"

namespace evenkeel {

inline v1::Status StatusOf(Outcome outcome) {
  if (outcome == Outcome::kOptimal) return v1::STATUS_OPTIMAL;
  if (outcome == Outcome::kNearOptimal) return v1::STATUS_NEAR_OPTIMAL;
  return outcome == Outcome::kShortfall ? v1::STATUS_SHORTFALL : v1::STATUS_STOPPED;
}

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_OUTCOME_H_
