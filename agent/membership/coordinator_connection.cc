#include "agent/membership/coordinator_connection.h"

#include <algorithm>

namespace evenkeel::agent {

bool CoordinatorConnection::Receive(const v1::Envelope& envelope, runtime::Time now) {
  const v1::Directive& directive = envelope.directive();
  const runtime::Time echo(directive.echo());
  const bool same_session = envelope.session() == session_;
  // The coordinator's own clock orders only the directives of one session.
  if (echo > now || echo < echo_ || (same_session && directive.clock() < clock_)) return false;
  echo_owed_ |= !same_session;
  ledger_ = envelope.incarnation();
  session_ = envelope.session();
  clock_ = directive.clock();
  echo_ = echo;
  member_ = directive.member();
  return true;
}

runtime::Time CoordinatorConnection::NextReport(const runtime::Timing& timing) const {
  if (echo_owed_) return runtime::kLongAgo;
  // Reports are repeated at the faster pace until one is answered as that of a member.
  runtime::Duration wait = member_ && echo_ >= sent_ ? timing.heartbeat : timing.tick;
  // Only the answer to a report renews the lease, so several must fit into one lease.
  if (timing.lease > runtime::Duration(0)) {
    wait = std::min(wait, std::max(timing.lease / 4, timing.retry));
  }
  if (progress_) wait = std::min(wait, timing.tick / 2);
  return sent_ + (news_ ? timing.retry / 4 : wait);
}

void CoordinatorConnection::PrepareReport(v1::Envelope& envelope, runtime::Time now) {
  envelope.set_to_session(session_);
  envelope.mutable_report()->set_clock(now.count());
  envelope.mutable_report()->set_echo(clock_);
  sent_ = now;
  news_ = progress_ = echo_owed_ = false;
}

}  // namespace evenkeel::agent
