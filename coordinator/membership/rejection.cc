#include "coordinator/membership/rejection.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/str_format.h"
#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {

std::optional<v1::Directive> RejectionOf(const v1::Envelope& envelope, const Books& books) {
  const v1::LedgerRecord& ledger = books.ledger();
  v1::Directive rejection;
  if (runtime::Rolls(ledger.terms()) && !envelope.report().can_roll()) {
    rejection.set_refusal("the cluster's horizon rolls, which needs a newer version");
    return rejection;
  }
  const uint64_t its_ledger = envelope.report().ledger();
  const auto known = books.members().find(envelope.incarnation());
  const bool listed = known != books.members().end();
  const bool current = listed && !Retired(known->second) && known->second.name() == envelope.from();
  const bool applicant = !listed && its_ledger == 0;
  // Until the ledger is founded, a store of any ledger may hold a holding to be taken over.
  if (current || applicant || !ledger.founded()) return std::nullopt;

  const bool once_belonged = listed || its_ledger == ledger.id() ||
                             std::ranges::count(ledger.predecessors(), its_ledger) > 0 ||
                             std::ranges::count(ledger.excused(), envelope.from()) > 0;
  if (once_belonged) {
    rejection.set_retired(envelope.incarnation());
  } else {
    rejection.set_refusal(absl::StrFormat(
        "its store belongs to the ledger %016x, and this cluster's is %016x. Check the "
        "coordinator's address, or remove the agent's store to join as new",
        its_ledger, ledger.id()));
  }
  return rejection;
}

}  // namespace evenkeel::coordinator
