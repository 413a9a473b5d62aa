// Approximates a user's convex function from below by the tangents that have been taken so far.

#ifndef EVENKEEL_SDK_CPP_TANGENTS_H_
#define EVENKEEL_SDK_CPP_TANGENTS_H_

#include <map>

#include "absl/status/statusor.h"
#include "evenkeel/solver.h"
#include "solver/allocation/cost.h"

namespace evenkeel::solver {

// Every error is an InvalidArgument, and says what is wrong with the function.
class Tangents {
 public:
  // `function` must outlive it. The limits are finite.
  Tangents(const Function& function, double min, double max)
      : function_(function), min_(min), max_(max) {}

  // Adds the tangent at x, or near x where that is infinite, and says whether it is new.
  absl::StatusOr<bool> Touch(double x);

  // Their upper envelope, which no point of the function is below.
  absl::StatusOr<math::Cost> Model() const;

 private:
  struct Line {
    double value;
    double slope;
  };
  using Entry = std::pair<const double, Line>;

  static double Height(const Entry& line, double x) {
    return line.second.value + line.second.slope * (x - line.first);
  }
  static absl::Status CheckConvex(const Entry& left, const Entry& right);

  const Function& function_;
  double min_;
  double max_;
  std::map<double, Line> lines_;
};

}  // namespace evenkeel::solver

#endif  // EVENKEEL_SDK_CPP_TANGENTS_H_
