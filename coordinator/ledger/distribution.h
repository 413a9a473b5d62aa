// Hands out what the reserve has to spare, and takes back what it lacks. The shares need not be
// good ones, since the agents then trade their way to the optimum.
//
// An earmark is the part of the reserve that covers the fallback of an agent whose lease has run
// out. Its device still runs at that fallback, so the amount is not handed out.

#ifndef EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_
#define EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_

#include <cstdint>
#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::coordinator {

// What is to be handed out: the reserve less the earmarks. Negative entries are to be taken back.
runtime::Amounts Distributable(const Books& books);

// Grants `amounts` to these incarnations in parts that differ by at most one quantum. Without any,
// the amounts stay in the reserve.
void GrantEvenly(Books& books, const runtime::Amounts& amounts,
                 const std::vector<uint64_t>& members);

// Grants all that is distributable to the active members that are not silent. Under a cap, an
// amount is taken back only while those members are at rest: first from what they hold above their
// minimums, and then by stopping one device after another, from the last position down.
void Distribute(Books& books, const MemberSessions& sessions, runtime::Time now);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_
