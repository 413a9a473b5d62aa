// What the teams of both splits of a fit share: the roster, and who holds which data.

#ifndef EVENKEEL_PROBLEMS_FIT_FIT_PARTS_H_
#define EVENKEEL_PROBLEMS_FIT_FIT_PARTS_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/fit/fit_input.h"
#include "problems/team/part.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems {

// TeamKind::roster and TeamKind::parts. Shared data is dealt out in consecutive rows, or in columns
// with about as many values for each agent and no group divided. Such a part has the whole's
// classes.
absl::StatusOr<v1::Scenario> FitRoster(const Input& input);
absl::StatusOr<std::vector<Part>> FitParts(const Input& input, const Files& files);

// All the data, read now unless it came with the input.
absl::StatusOr<std::shared_ptr<const FitInput>> WholeFit(const Input& input, const Files& files);

// Adds to an agent process's settings what the file of a part does not show by itself.
void DescribePart(const scenario::FitData& part, v1::Scenario& settings);

// InvalidArgument if the part was read under another loss or other classes than the roster's.
absl::Status CheckReadAlike(const scenario::FitData& part, const v1::Scenario& roster);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_FIT_PARTS_H_
