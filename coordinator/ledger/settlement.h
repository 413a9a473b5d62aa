// Works out what retired members held, and hands it on.
//
// A member is retired when it is released or has lost its store. Its neighbours then stop trading
// with it and report their counters, and each edge's net amount is folded into the grants. Once it
// has no edge to a current member left, its grant is its holding.
//
// Retired members that are neighbours are settled as one group. Nobody knows the counters between
// them, but the sum of their holdings does not depend on those. An heir is the new incarnation of
// an agent that has lost its store. It stays inactive until it gets its predecessor's holding.

#ifndef EVENKEEL_COORDINATOR_LEDGER_SETTLEMENT_H_
#define EVENKEEL_COORDINATOR_LEDGER_SETTLEMENT_H_

#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// Folds each closing edge whose current ends have all reported their final counters.
void FoldClosedEdges(Books& books, const MemberSessions& sessions);

// Removes each group of retired members that has no edge to a current one. The group's heirs share
// its holding, and without heirs that stays in the reserve. Returns whether an heir became active.
bool SettleRetired(Books& books, std::vector<runtime::LogLine>& log);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_SETTLEMENT_H_
