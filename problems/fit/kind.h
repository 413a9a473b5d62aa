// `problem: fit`: a sparse linear model. Its agents hold the features (features/) or the rows
// (rows/) of the data.

#ifndef EVENKEEL_PROBLEMS_FIT_KIND_H_
#define EVENKEEL_PROBLEMS_FIT_KIND_H_

#include "problems/kinds.h"

namespace evenkeel::problems {

extern const ProblemKind kFitKind;

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_KIND_H_
