#include "agent/agent.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/base/unicode.h"

namespace evenkeel::agent {

std::unique_ptr<AgentMachine> MakeAgent(AgentOptions options, const runtime::Records& records,
                                        runtime::Time now) {
  return std::make_unique<Agent>(std::move(options), records, now);
}

Agent::Agent(AgentOptions options, const runtime::Records& records, runtime::Time now)
    : options_(std::move(options)),
      random_(options_.entropy),
      session_(random_.Bits() | 1),
      incarnation_(random_.Bits() | 1),
      inputs_(options_.agent, options_.start, records),
      clock_(options_.wall, now),
      publisher_(name()),
      // Long enough for the coordinator to refuse a second process with a copy of the store.
      trusted_at_(now + timing_.silence) {
  const auto device = records.find(runtime::kDeviceKey);
  device_stored_ = device != records.end() && device->second == options_.agent.SerializeAsString();
  if (const absl::Status loaded = ledger_.Load(records); !loaded.ok()) {
    Log(runtime::Level::kWarning,
        absl::StrCat(loaded.message(), "; its neighbours will rebuild it"));
  }
  if (!ledger_.seated()) return;
  incarnation_ = ledger_.assignment().incarnation();
  TakeSeat(now);
}

v1::Envelope Agent::Letterhead() const {
  v1::Envelope envelope;
  envelope.set_from(name());
  envelope.set_incarnation(incarnation_);
  envelope.set_session(session_);
  return envelope;
}

void Agent::Receive(const v1::Envelope& envelope, runtime::Time now) {
  if (envelope.from() == runtime::kCoordinator) {
    const bool mine = envelope.has_directive() && envelope.to_session() == session_;
    if (mine && contact_.Hear(envelope, now)) Obey(envelope.directive(), now);
    return;
  }
  if (envelope.has_peer() && dealer_) HearTime(envelope, now);
  if (!envelope.has_peer() || !dealer_) return;
  const Links::News news = links_->Receive(envelope, now);
  if (news.store_is_stale) {
    StartAnew(absl::StrCat(Quoted(envelope.from()), " shows that its store is an old copy"));
  } else if (news.link != nullptr) {
    vouched_ = links_->vouched();
    dealer_->Receive(news, envelope.peer(), now);
  }
}

void Agent::Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) {
  if (!dealer_) return;
  for (const uint64_t edge : links_->Disconnected(from, session)) dealer_->LinkLost(edge);
}

void Agent::Obey(const v1::Directive& directive, runtime::Time now) {
  if (!directive.refusal().empty()) {
    fatal_ = absl::FailedPreconditionError(
        absl::StrCat("the coordinator refuses ", Quoted(name()), ": ", directive.refusal()));
    return;
  }
  if (directive.retired() == incarnation_) {
    StartAnew("it has been released or replaced");
    return;
  }
  const bool fresh = now - contact_.heard_since() < timing_.silence;
  if (fresh && ledger_.seated() && directive.recall() == ledger_.assignment().ledger()) Recall();
  HearTime(directive, now);
  Roll(first_period(), now);
  if (directive.has_assignment() && MayAdopt(directive, now)) Adopt(directive, now);
  if (!directive.member() || !ledger_.seated() || !KnowsTime()) return;
  if (contact_.ledger() != ledger_.assignment().ledger()) return;
  vouched_ = true;
  lease_start_ = contact_.heard_since();
  TakeForwarded(directive, now);
  if (!dealer_) return;
  links_->Vouch();
  dealer_->Hear(directive, now);
}

bool Agent::MayAdopt(const v1::Directive& directive, runtime::Time now) const {
  const v1::Assignment& offered = directive.assignment();
  if (offered.incarnation() != incarnation_ || !ValidAssignment(offered)) return false;
  const bool timed = directive.has_moment() && runtime::ValidMoment(directive.moment());
  if (runtime::Rolls(offered.terms()) ? !timed : runtime::Rolls(terms())) return false;
  const v1::Assignment& held = ledger_.assignment();
  if (offered.ledger() == held.ledger()) {
    return ledger_.recalled_by() == 0 && offered.version() > held.version() &&
           runtime::SameLedgerTerms(offered.terms(), terms());
  }
  // A first assignment that was long under way may belong to a membership that has ended since.
  if (now - contact_.heard_since() >= runtime::Timing(offered.terms()).silence) return false;
  return !ledger_.seated() || offered.ledger() == ledger_.recalled_by();
}

void Agent::Adopt(const v1::Directive& directive, runtime::Time now) {
  const v1::Assignment& assignment = directive.assignment();
  Roll(assignment.first_period(), now);
  const bool first = assignment.ledger() != ledger_.assignment().ledger();
  const bool same_seat = !first && dealer_ && runtime::SameTerms(assignment.terms(), terms());
  const runtime::Quanta before = ledger_.holding();
  if (!same_seat) LeaveSeat();
  ledger_.Adopt(assignment);
  contact_.NoteNews();
  vouched_ = true;
  if (first) Log(runtime::Level::kInfo, "joined the cluster");
  if (!same_seat) {
    clock_.SetPace(scenario::Timetable(terms()).period_seconds(), now);
    HearTime(directive, now);
    if (Moment(now)) {
      ledger_.MoveTo(clock_.Period(now));
      ledger_.Mark(clock_.Mark(now));
    }
    TakeSeat(now);
  } else if (links_->Update(now) || ledger_.holding() != before) {
    dealer_->Disturb();
  }
}

void Agent::Recall() {
  if (!MayHandOver()) {
    StartAnew("nobody can say whether it is still a member");
    return;
  }
  if (ledger_.recalled_by() == contact_.ledger()) return;
  Log(runtime::Level::kWarning, "the coordinator has lost its store; handing over to a new ledger");
  dealer_.reset();
  links_.reset();
  ledger_.Recall(contact_.ledger());
  contact_.NoteNews();
}

void Agent::TakeSeat(runtime::Time now) {
  timing_ = runtime::Timing(terms());
  inputs_.Seat(terms(), first_period(), clock_.Wall(now));
  clock_.SetPace(inputs_.timetable().period_seconds(), now);
  // These differ after a time without a seat, during which the device was off.
  inputs_.MoveTo(first_period(), {}, /*then_fallback=*/false);
  ledger_.MoveTo(inputs_.first_period());
  if (!ledger_.assignment().active()) return;
  absl::StatusOr<QuantisedDevice> device = Model();
  if (!device.ok()) {
    trouble_ = std::string(device.status().message());
    Log(runtime::Level::kError, trouble_);
    return;
  }
  device_ = *std::move(device);
  publisher_.Forget();
  if (ledger_.recalled_by() != 0) return;
  links_.emplace(ledger_, Letterhead(), options_.address);
  links_->Update(now);
  if (vouched_) links_->Vouch();
  dealer_.emplace(Context{name(), ledger_, *device_, *links_, random_, work_, timing_});
}

void Agent::LeaveSeat() {
  dealer_.reset();
  links_.reset();
  device_.reset();
  trouble_.clear();
}

void Agent::StartAnew(const std::string& why) {
  Log(runtime::Level::kWarning, absl::StrCat("joining as new: ", why));
  LeaveSeat();
  ledger_.Clear();
  incarnation_ = random_.Bits() | 1;
  vouched_ = false;
  lease_start_ = runtime::kLongAgo;
  contact_.NoteNews();
}

runtime::Time Agent::Advance(runtime::Time now, runtime::Effects& effects) {
  runtime::Time wake = KeepTime(now);
  if (ledger_.seated() && !vouched_ && !runtime::IsCapped(terms())) {
    vouched_ = now >= trusted_at_;
    if (!vouched_) wake = std::min(wake, trusted_at_);
    if (vouched_ && links_) links_->Vouch();
  }
  if (dealer_) wake = std::min(wake, dealer_->Advance(now));

  if (!std::exchange(device_stored_, true)) {
    effects.writes.push_back({name(), runtime::kDeviceKey, options_.agent.SerializeAsString()});
  }
  inputs_.TakeWrites(effects.writes);
  ledger_.TakeWrites(name(), effects.writes);
  wake = std::min(wake, Publish(now, effects));

  const size_t first_send = effects.sends.size();
  if (links_) links_->Flush(now, Moment(now), effects.sends);
  Summary summary = Summarise(now);
  if (runtime::TradesToOptimum(terms()) && summary.SameCourseAs(reported_)) {
    // Reporting each of many small steps would take more messages than the steps themselves.
    if (summary != reported_) contact_.NoteProgress();
  } else if (summary != reported_) {
    contact_.NoteNews();
  }
  if (now >= contact_.NextReport(timing_)) {
    effects.sends.push_back({.envelope = MakeReport(summary, now)});
    contact_.Send(effects.sends.back().envelope, now);
    reported_ = std::move(summary);
  }
  for (size_t index = first_send; index < effects.sends.size(); ++index) {
    ++messages_;
    bytes_ += static_cast<int64_t>(effects.sends[index].envelope.ByteSizeLong());
  }

  for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
  log_.clear();
  effects.fatal.Update(fatal_);
  return std::min(wake, contact_.NextReport(timing_));
}

bool Agent::MayHandOver() const { return vouched_ || !runtime::IsCapped(terms()); }

runtime::Time Agent::LeaseEnd() const {
  return runtime::HasLeases(terms()) ? lease_start_ + timing_.lease : runtime::kNever;
}

}  // namespace evenkeel::agent
