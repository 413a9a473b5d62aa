// `problem: network`: the rates of flows that share links of limited capacity.

#ifndef EVENKEEL_PROBLEMS_NETWORK_KIND_H_
#define EVENKEEL_PROBLEMS_NETWORK_KIND_H_

#include "problems/kinds.h"

namespace evenkeel::problems {

extern const ProblemKind kNetworkKind;

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_KIND_H_
