#ifndef EVENKEEL_FORMATS_OUTCOME_H_
#define EVENKEEL_FORMATS_OUTCOME_H_

#include "evenkeel/v1/result.pb.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::formats {

inline v1::Status StatusOf(math::Outcome outcome) {
  if (outcome == math::Outcome::kOptimal) return v1::STATUS_OPTIMAL;
  if (outcome == math::Outcome::kNearOptimal) return v1::STATUS_NEAR_OPTIMAL;
  return outcome == math::Outcome::kShortfall ? v1::STATUS_SHORTFALL : v1::STATUS_STOPPED;
}

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_OUTCOME_H_
