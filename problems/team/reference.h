// The reference answer against which the simulator audits a team's results. It comes from solving
// the same scenario in one process, as `solve` does.

#ifndef EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_
#define EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_

#include <algorithm>
#include <cmath>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"
#include "evenkeel/v1/result.pb.h"

namespace evenkeel::problems {

struct Reference {
  // Returns an error if the result's status or its bound contradicts the reference.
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

  // Returns an error unless the result's objective equals `cost`, which the caller has computed
  // independently from the result's answer.
  static absl::Status CheckCost(const v1::Result& result, double cost) {
    if (std::abs(cost - result.objective()) <= 1e-9 * std::max(1.0, std::abs(cost))) {
      return absl::OkStatus();
    }
    return absl::InternalError(absl::StrFormat("the answer costs %.12g, not %.12g as is claimed",
                                               cost, result.objective()));
  }

  // The scenario's tolerance.
  double tolerance;
  // An upper bound on the optimum: the objective of an answer found to a far smaller tolerance. It
  // is infinite if the problem is infeasible.
  double above;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_REFERENCE_H_
