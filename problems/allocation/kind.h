// `problem: allocation`, the default: agents with devices share a total at least cost. Its cluster
// trades over a ledger, which is the work of agent/ and coordinator/.

#ifndef EVENKEEL_PROBLEMS_ALLOCATION_KIND_H_
#define EVENKEEL_PROBLEMS_ALLOCATION_KIND_H_

#include "problems/kinds.h"

namespace evenkeel::problems {

extern const ProblemKind kAllocationKind;

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_ALLOCATION_KIND_H_
