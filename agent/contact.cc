#include "agent/contact.h"

#include <algorithm>

namespace evenkeel::agent {

bool Contact::Hear(const v1::Envelope& envelope, runtime::Time now) {
  const v1::Directive& directive = envelope.directive();
  const runtime::Time echo(directive.echo());
  const bool same = envelope.session() == session_;
  if (echo > now || echo < echo_ || (same && directive.clock() < clock_)) return false;
  challenged_ |= !same;
  ledger_ = envelope.incarnation();
  session_ = envelope.session();
  clock_ = directive.clock();
  echo_ = echo;
  member_ = directive.member();
  return true;
}

runtime::Time Contact::NextReport(const runtime::Timing& timing) const {
  if (challenged_) return runtime::kLongAgo;
  runtime::Duration wait = member_ && echo_ >= sent_ ? timing.heartbeat : timing.tick;
  if (timing.lease > runtime::Duration(0))
    wait = std::min(wait, std::max(timing.lease / 4, timing.retry));
  if (progress_) wait = std::min(wait, timing.tick / 2);
  return sent_ + (news_ ? timing.retry / 4 : wait);
}

void Contact::Send(v1::Envelope& envelope, runtime::Time now) {
  envelope.set_to_session(session_);
  envelope.mutable_report()->set_clock(now.count());
  envelope.mutable_report()->set_echo(clock_);
  sent_ = now;
  news_ = progress_ = false;
  challenged_ = false;
}

}  // namespace evenkeel::agent
