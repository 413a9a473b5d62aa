#include "agent/membership/assignment.h"

#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"

namespace evenkeel::agent {

bool MayAdopt(const v1::Directive& directive, runtime::Duration age, uint64_t incarnation,
              const Ledger& ledger) {
  const v1::Assignment& offered = directive.assignment();
  if (offered.incarnation() != incarnation || !ValidAssignment(offered)) return false;
  // A rolling horizon is of no use without the time, and one that rolls cannot become fixed again.
  const bool timed = directive.has_moment() && runtime::ValidMoment(directive.moment());
  if (runtime::Rolls(offered.terms()) ? !timed : runtime::Rolls(ledger.terms())) return false;
  const v1::Assignment& held = ledger.assignment();
  if (offered.ledger() == held.ledger()) {
    return ledger.recalled_by() == 0 && offered.version() > held.version() &&
           runtime::SameLedgerTerms(offered.terms(), ledger.terms());
  }
  // A first assignment that was long under way may belong to a membership that has ended since.
  if (age >= runtime::Timing(offered.terms()).silence) return false;
  return !ledger.seated() || offered.ledger() == ledger.recalled_by();
}

}  // namespace evenkeel::agent
