#include "agent/membership/lease.h"

#include "runtime/machine/terms.h"

namespace evenkeel::agent {

void Lease::Renew(runtime::Time heard_since) {
  vouched_ = true;
  start_ = heard_since;
}

void Lease::Revoke() {
  vouched_ = false;
  start_ = runtime::kLongAgo;
}

runtime::Time Lease::VouchesAloneAt() const {
  const bool waits = ledger_.seated() && !vouched_ && !runtime::IsCapped(ledger_.terms());
  return waits ? alone_at_ : runtime::kNever;
}

bool Lease::VouchIfAlone(runtime::Time now) {
  if (now < VouchesAloneAt()) return false;
  vouched_ = true;
  return true;
}

runtime::Time Lease::End() const {
  const v1::Terms& terms = ledger_.terms();
  return runtime::HasLeases(terms) ? start_ + runtime::Timing(terms).lease : runtime::kNever;
}

bool Lease::MayHandOver() const { return vouched_ || !runtime::IsCapped(ledger_.terms()); }

}  // namespace evenkeel::agent
