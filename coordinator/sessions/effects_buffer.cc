#include "coordinator/sessions/effects_buffer.h"

#include <utility>

#include "runtime/machine/amounts.h"

namespace evenkeel::coordinator {

v1::Envelope EffectsBuffer::Header() const {
  v1::Envelope envelope;
  envelope.set_incarnation(incarnation_);
  envelope.set_session(session_);
  return envelope;
}

v1::Directive& EffectsBuffer::SendDirective(const std::string& to, uint64_t to_session,
                                            int64_t echo, runtime::Time now) {
  v1::Envelope& envelope = Queue(to, to_session);
  envelope.set_incarnation(incarnation_);
  v1::Directive& directive = *envelope.mutable_directive();
  directive.set_clock(now.count());
  directive.set_echo(echo);
  return directive;
}

v1::Directive& EffectsBuffer::Reply(const v1::Envelope& envelope, runtime::Time now) {
  return SendDirective(envelope.from(), envelope.session(), envelope.report().clock(), now);
}

v1::Work& EffectsBuffer::SendWork(const std::string& to, uint64_t to_session) {
  return *Queue(to, to_session).mutable_work();
}

v1::Envelope& EffectsBuffer::Queue(const std::string& to, uint64_t to_session) {
  v1::Envelope& envelope = sends_.emplace_back().envelope;
  envelope.set_session(session_);
  envelope.set_to(to);
  envelope.set_to_session(to_session);
  return envelope;
}

void EffectsBuffer::Flush(runtime::Effects& effects) {
  for (runtime::Outgoing& outgoing : sends_) {
    ++messages_;
    bytes_ += static_cast<int64_t>(outgoing.envelope.ByteSizeLong());
    effects.sends.push_back(std::move(outgoing));
  }
  sends_.clear();
  for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
  log_.clear();
}

void EffectsBuffer::AddTraffic(v1::Counts& counts) const {
  // `counts` comes from the agents' reports, and so may hold any numbers.
  counts.set_messages(runtime::WrappingSum(counts.messages(), messages_));
  counts.set_bytes(runtime::WrappingSum(counts.bytes(), bytes_));
}

}  // namespace evenkeel::coordinator
