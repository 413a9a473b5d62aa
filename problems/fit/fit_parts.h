// What the teams of both splits of a fit share: their roster, and the division of the data among
// the agents.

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

// TeamKind::roster and TeamKind::parts. Data from one file is divided into consecutive rows, or
// into columns such that each agent has about as many values and no group is split. Each such part
// has the classes of the whole file.
absl::StatusOr<v1::Scenario> FitRoster(const Input& input);
absl::StatusOr<std::vector<Part>> FitParts(const Input& input, const Files& files);

// All the data of the fit. It is read from its files unless `input` already has it.
absl::StatusOr<std::shared_ptr<const FitInput>> WholeFit(const Input& input, const Files& files);

// Adds to an agent process's settings what a part's file would not show by itself: the classes, the
// first index and the number of features.
void DescribePart(const scenario::FitData& part, v1::Scenario& settings);

// InvalidArgument if the part was read under another loss or other classes than the roster's.
absl::Status CheckReadAlike(const scenario::FitData& part, const v1::Scenario& roster);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_FIT_PARTS_H_
