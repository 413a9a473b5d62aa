// Makes an agent's report fit for the rest of the coordinator.

#ifndef EVENKEEL_COORDINATOR_STATUS_REPORTS_H_
#define EVENKEEL_COORDINATOR_STATUS_REPORTS_H_

#include <cstdint>

#include "evenkeel/v1/store.pb.h"

namespace evenkeel::coordinator {

// Whether the report can be used without further checks.
bool ValidReport(const v1::Report& report, const v1::LedgerRecord& ledger);

// Moves a report of an earlier horizon along. It then counts as unsettled.
void MoveReport(int64_t first_period, v1::Report& report);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_REPORTS_H_
