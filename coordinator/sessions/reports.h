// Checks the reports of an allocation's agents, and aligns them with the horizon, so that the rest
// of the coordinator can index them freely.

#ifndef EVENKEEL_COORDINATOR_SESSIONS_REPORTS_H_
#define EVENKEEL_COORDINATOR_SESSIONS_REPORTS_H_

#include <cstdint>

#include "evenkeel/v1/store.pb.h"

namespace evenkeel::coordinator {

// Whether the report's lists have the lengths of this ledger and its numbers are usable. Of a
// report about another ledger, or none, only the fields that are read on admission are checked.
bool ValidReport(const v1::Report& report, const v1::LedgerRecord& ledger);

// Shifts a report of an earlier horizon so that it begins with `first_period`. It then counts as
// unsettled, since its plan was not made for the periods that have entered.
void MoveReport(int64_t first_period, v1::Report& report);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SESSIONS_REPORTS_H_
