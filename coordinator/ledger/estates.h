// Works out what retired members held, and hands it on.
//
// A member that is released, or that has lost its store, is retired: its neighbours fence it and
// report their counters, and each edge's net amount is folded into the grants. Once no edge to a
// survivor is left, its grant is its holding. Retired neighbours form one estate, since no survivor
// knows the counters between them, but their sum needs none.

#ifndef EVENKEEL_COORDINATOR_LEDGER_ESTATES_H_
#define EVENKEEL_COORDINATOR_LEDGER_ESTATES_H_

#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"

namespace evenkeel::coordinator {

// Folds each closing edge whose surviving ends have all reported their final counters.
void FoldClosedEdges(Books& books, const Attendance& attendance);

// Settles each estate that has no edge to a survivor: the heirs get it, or else the reserve. True
// if an heir has become active.
bool SettleEstates(Books& books, std::vector<runtime::LogLine>& log);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_ESTATES_H_
