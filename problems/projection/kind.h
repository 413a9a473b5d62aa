// `problem: projection`: the cheapest point that lies in every agent's convex set.

#ifndef EVENKEEL_PROBLEMS_PROJECTION_KIND_H_
#define EVENKEEL_PROBLEMS_PROJECTION_KIND_H_

#include "problems/kinds.h"

namespace evenkeel::problems {

extern const ProblemKind kProjectionKind;

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_PROJECTION_KIND_H_
