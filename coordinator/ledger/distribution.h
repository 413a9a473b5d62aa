// Hands out what the reserve has to spare, and takes back what it lacks.

#ifndef EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_
#define EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_

#include <cstdint>
#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"

namespace evenkeel::coordinator {

// What is to be handed out. Negative where it is to be taken back.
runtime::Quanta Distributable(const Books& books);

// Grants `amounts` in equal parts.
void GrantEvenly(Books& books, const runtime::Quanta& amounts,
                 const std::vector<uint64_t>& members);

// Only members that are heard take part. Under a cap, an amount is taken back first from what they
// hold above their minimums, and then by stopping one device after another.
void Distribute(Books& books, const Attendance& attendance, runtime::Time now);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_DISTRIBUTION_H_
