// The learning data of a fit once it is in memory, and the rules about it that file readers and
// state machines share. A *schema* says how the numbers relate to the file: the loss, the headings
// of a table or the first index of LIBSVM text, and the two *classes*, which are the labels that
// count as -1 and +1 under the logistic loss.

#ifndef EVENKEEL_SOLVER_SCENARIO_FIT_DATA_H_
#define EVENKEEL_SOLVER_SCENARIO_FIT_DATA_H_

#include <string>
#include <string_view>
#include <vector>

#include "evenkeel/v1/fit.pb.h"
#include "solver/base/number.h"
#include "solver/fit/fit_problem.h"

namespace evenkeel::scenario {

// Each feature costs memory even if it is never used, so a larger index is taken for damage.
inline constexpr int kMostFeatures = 100'000'000;

// The largest magnitude of a value or label. A sum of squares of products of such numbers is still
// finite.
inline constexpr double kLargestDatum = 1e50;

// The contents of one data file, or one agent's rows or columns of a file.
struct FitData {
  // `labels` is empty where a file to predict on has none.
  math::Dataset dataset;
  v1::Schema schema;
  // Remarks for the user on what the file holds that is not used.
  std::vector<std::string> notes;
};

inline math::Loss LossOf(v1::Loss loss) {
  return loss == v1::LOSS_SQUARED ? math::Loss::kSquared : math::Loss::kLogistic;
}

// Whether the data comes from CSV, and not from LIBSVM text.
inline bool IsTable(const v1::Schema& schema) { return !schema.has_first_index(); }

// Whether two labels are the same number, as 1 and +1.0 are, or else the same text.
inline bool SameClass(std::string_view one, std::string_view other) {
  return one == other || (ParseNumber(one) && ParseNumber(one) == ParseNumber(other));
}

// Whether `one` counts as -1 beside `other`: it is the smaller number, or else the earlier text.
inline bool ClassBefore(std::string_view one, std::string_view other) {
  return ParseNumber(one) && ParseNumber(other) ? ParseNumber(one) < ParseNumber(other)
                                                : one < other;
}

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_FIT_DATA_H_
