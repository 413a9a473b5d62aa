// Recognises agents whose stores have no place in this ledger, before they can claim a name.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_REJECTION_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_REJECTION_H_

#include <optional>

#include "coordinator/ledger/books.h"
#include "evenkeel/v1/protocol.pb.h"

namespace evenkeel::coordinator {

// Returns what to tell the sender of this report if it cannot take part as it is, and none if it
// can. The directive has one field: `retired` if the agent is to join again as new, or `refusal` if
// its process is to end.
std::optional<v1::Directive> RejectionOf(const v1::Envelope& envelope, const Books& books);

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_REJECTION_H_
