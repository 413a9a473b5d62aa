#include "coordinator/sessions/sessions.h"

#include <algorithm>
#include <utility>

#include "runtime/machine/amounts.h"
#include "solver/base/check.h"

namespace evenkeel::coordinator {

Sessions::Verdict Sessions::Receive(const v1::Envelope& envelope, Takeover takeover,
                                    runtime::Time now) {
  // Zero would match an entry that has no incumbent. Callers drop such envelopes.
  EK_CHECK(envelope.session() != 0);
  const auto found = entries_.find(envelope.from());
  if (found != entries_.end() && found->second.session == envelope.session()) {
    if (envelope.report().clock() < found->second.report.clock()) return Verdict::kOutdated;
    Accept(envelope, found->second, now);
    return Verdict::kAccepted;
  }
  if (!Fresh(envelope, now) || entries_.size() >= kMostEntries) return Verdict::kPending;
  Entry& entry = entries_[envelope.from()];
  if (MayTakeOver(entry, takeover, now)) {
    entry = {};
    Accept(envelope, entry, now);
    return Verdict::kAccepted;
  }
  if (std::exchange(entry.rival, envelope.session()) != envelope.session()) entry.rival_since = now;
  // An incumbent that echoes a time after the rival appeared was alive together with it. Otherwise
  // the rival may be the incumbent's successor, and only has to wait for the silence to pass.
  const bool both_alive =
      entry.session != 0 && runtime::Time(entry.report.echo()) > entry.rival_since;
  return both_alive ? Verdict::kDuplicate : Verdict::kPending;
}

bool Sessions::MayTakeOver(const Entry& entry, Takeover takeover, runtime::Time now) const {
  if (takeover == Takeover::kNever) return false;
  return Silent(entry, now) || (takeover == Takeover::kWhenVacant && entry.session == 0);
}

void Sessions::Accept(const v1::Envelope& envelope, Entry& entry, runtime::Time now) {
  // A report's counts run from the start of its process, so only their growth is added. A peer may
  // send any numbers, hence the wrapping arithmetic.
  const v1::Counts& before = entry.report.counts();
  const v1::Counts& after = envelope.report().counts();
  const auto plus = [](int64_t sum, int64_t from, int64_t to) {
    return runtime::WrappingSum(sum, runtime::WrappingDifference(to, from));
  };
  counts_.set_steps(plus(counts_.steps(), before.steps(), after.steps()));
  counts_.set_sweeps(plus(counts_.sweeps(), before.sweeps(), after.sweeps()));
  counts_.set_messages(plus(counts_.messages(), before.messages(), after.messages()));
  counts_.set_bytes(plus(counts_.bytes(), before.bytes(), after.bytes()));
  entry.session = envelope.session();
  entry.incarnation = envelope.incarnation();
  entry.report = envelope.report();
  // The clock of another coordinator process cannot be compared with ours.
  if (envelope.to_session() != own_session_) entry.report.clear_echo();
  entry.heard = now;
  entry.disconnected = false;
  entry.trouble_at = runtime::kLongAgo;
}

void Sessions::NoteTrouble(const v1::Envelope& envelope, runtime::Time now) {
  if (entries_.size() >= kMostEntries || envelope.trouble().size() > kLongestTrouble) return;
  Entry& entry = entries_[envelope.from()];
  entry.trouble = envelope.trouble();
  entry.trouble_at = now;
}

void Sessions::Disconnected(const std::string& name, uint64_t session) {
  const auto found = entries_.find(name);
  if (found == entries_.end() || found->second.session != session) return;
  found->second.disconnected = true;
  found->second.trouble_at = runtime::kLongAgo;
}

void Sessions::Forget(const std::string& name, runtime::Time now) {
  if (entries_.erase(name) > 0) forgot_at_ = now;
}

const Sessions::Entry* Sessions::Find(const std::string& name) const {
  const auto found = entries_.find(name);
  return found == entries_.end() ? nullptr : &found->second;
}

bool Sessions::Fresh(const v1::Envelope& envelope, runtime::Time now) const {
  return envelope.to_session() == own_session_ &&
         runtime::Time(envelope.report().echo()) > std::max(now - timing_.silence, forgot_at_);
}

runtime::Duration Sessions::Silence(const std::string& name, runtime::Time now) const {
  const Entry* entry = Find(name);
  return now - std::max(silences_from_, entry == nullptr ? runtime::kLongAgo : entry->heard);
}

bool Sessions::Silent(const std::string& name, runtime::Time now) const {
  const Entry* entry = Find(name);
  return entry != nullptr ? Silent(*entry, now) : now - silences_from_ >= timing_.silence;
}

bool Sessions::Silent(const Entry& entry, runtime::Time now) const {
  return entry.disconnected || now - std::max(silences_from_, entry.heard) >= timing_.silence;
}

std::string Sessions::Trouble(const std::string& name, runtime::Time now) const {
  const Entry* entry = Find(name);
  return entry != nullptr && now - entry->trouble_at < timing_.silence ? entry->trouble : "";
}

}  // namespace evenkeel::coordinator
