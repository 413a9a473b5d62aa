// Decides whether an agent adopts the assignment in a directive. An assignment is the agent's place
// in the cluster: the terms, its grant and its edges. Directives may be repeated, delayed or
// overtaken, and may come from a coordinator with another ledger.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_ASSIGNMENT_H_
#define EVENKEEL_AGENT_MEMBERSHIP_ASSIGNMENT_H_

#include <cstdint>

#include "agent/ledger/ledger.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::agent {

// True for a well-formed assignment for this `incarnation` that is
//   - a newer version of the one in `ledger`, unless that has been recalled,
//   - the agent's first, or
//   - the first of the ledger that recalled it.
// `age` is the longest that the directive can have been under way.
bool MayAdopt(const v1::Directive& directive, runtime::Duration age, uint64_t incarnation,
              const Ledger& ledger);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_ASSIGNMENT_H_
