// What `solve` has found for a scenario, as the measure of a team's results in an Audit.

#ifndef EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_
#define EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_

#include <algorithm>
#include <cmath>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"
#include "evenkeel/v1/result.pb.h"

namespace evenkeel::problems {

struct Reference {
  // Whether the result's status and bound are true.
  absl::Status Check(const v1::Result& result) const {
    const bool possible = std::isfinite(above);
    if (result.status() == (possible ? v1::STATUS_SHORTFALL : v1::STATUS_OPTIMAL)) {
      return absl::InternalError(possible ? "a shortfall is claimed, but all can be met"
                                          : "an optimum is claimed, but not all can be met");
    }
    if (!possible) return absl::OkStatus();
    const double slack = tolerance * std::max(1.0, std::abs(above));
    if (result.has_bound() && result.bound() > above + slack / 10) {
      return absl::InternalError(
          absl::StrFormat("the bound %.12g is above the optimum, %.12g", result.bound(), above));
    }
    if (result.status() == v1::STATUS_OPTIMAL && result.objective() > above + 2 * slack) {
      return absl::InternalError(absl::StrFormat("%.12g is called optimal, but %.12g is possible",
                                                 result.objective(), above));
    }
    return absl::OkStatus();
  }

  // `cost` is that of the result's answer, worked out anew.
  static absl::Status CheckCost(const v1::Result& result, double cost) {
    if (std::abs(cost - result.objective()) <= 1e-9 * std::max(1.0, std::abs(cost))) {
      return absl::OkStatus();
    }
    return absl::InternalError(absl::StrFormat("the answer costs %.12g, not %.12g as is claimed",
                                               cost, result.objective()));
  }

  // The scenario's.
  double tolerance;
  // The objective of an answer to a far smaller tolerance. Infinite if not all can be met.
  double above;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_
