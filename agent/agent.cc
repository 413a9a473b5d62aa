#include "agent/agent.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "agent/membership/assignment.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/any_device.h"

namespace evenkeel::agent {

std::unique_ptr<AgentMachine> MakeAgent(AgentOptions options, const runtime::Records& records,
                                        runtime::Time now) {
  return std::make_unique<Agent>(std::move(options), records, now);
}

Agent::Agent(AgentOptions options, const runtime::Records& records, runtime::Time now)
    : random_(options.entropy),
      identity_{.name = options.agent.name(),
                .address = std::move(options.address),
                .session = DrawId(random_),
                .incarnation = DrawId(random_)},
      model_(std::move(options.agent), options.start, records),
      // One silence is long enough for the coordinator to refuse a second process that was started
      // with a copy of the store.
      lease_(ledger_, /*alone_at=*/now + timing_.silence),
      clock_(ledger_, options.wall, now, /*alone_at=*/now + timing_.silence),
      publisher_(identity_.name),
      reporter_({identity_, ledger_, lifecycle_, lease_, clock_, model_, publisher_, work_}) {
  if (const absl::Status loaded = ledger_.Load(records); !loaded.ok()) {
    Log(runtime::Level::kWarning,
        absl::StrCat(loaded.message(), "; its neighbours will rebuild it"));
  }
  if (ledger_.seated()) {
    identity_.incarnation = ledger_.assignment().incarnation();
    EnterAssignedPhase(now);
  }
  CheckInvariants();
}

// Events.

void Agent::Receive(const v1::Envelope& envelope, runtime::Time now) {
  if (envelope.from() == runtime::kCoordinator) {
    const bool mine = envelope.has_directive() && envelope.to_session() == identity_.session;
    if (mine && coordinator_.Receive(envelope, now)) FollowDirective(envelope.directive(), now);
  } else if (envelope.has_peer() && phase() == Phase::kTrading) {
    ReceiveFromNeighbour(envelope, now);
  }
  CheckInvariants();
}

void Agent::Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) {
  if (const auto trading = lifecycle_.Borrow()) {
    for (const uint64_t edge : trading->links.Disconnected(from, session)) {
      trading->scheduler.LinkLost(edge);
    }
  }
  CheckInvariants();
}

absl::StatusOr<v1::UpdateResponse> Agent::Update(const v1::UpdateRequest& request,
                                                 runtime::Time now) {
  absl::StatusOr<v1::UpdateResponse> response = TakeUpdate(request, now);
  CheckInvariants();
  return response;
}

runtime::Time Agent::Advance(runtime::Time now, runtime::Effects& effects) {
  runtime::Time wake = KeepTime(now);
  const bool vouched_for_itself = lease_.VouchIfAlone(now);
  wake = std::min(wake, lease_.VouchesAloneAt());
  if (const auto trading = lifecycle_.Borrow()) {
    if (vouched_for_itself) trading->links.Vouch();
    wake = std::min(wake, trading->scheduler.Advance(now));
  }

  // The writes, the setpoint and the messages are all taken from the same state. The host carries
  // them out in this order, so an amount leaves only after it is stored as given and the device has
  // been told to do without it.
  model_.TakeWrites(effects.writes);
  ledger_.TakeWrites(name(), effects.writes);

  PublishSetpoint(now, effects.setpoints);
  if (const runtime::Time lease_end = lease_.End(); now < lease_end) {
    wake = std::min(wake, lease_end);
  }

  const size_t first_send = effects.sends.size();
  if (const auto trading = lifecycle_.Borrow()) {
    trading->links.Flush(now, clock_.Moment(now), effects.sends);
  }
  reporter_.ReportIfDue(coordinator_, timing_, now, effects.sends);
  for (size_t index = first_send; index < effects.sends.size(); ++index) {
    reporter_.CountSent(effects.sends[index].envelope);
  }

  for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
  log_.clear();
  effects.fatal.Update(fatal_);
  CheckInvariants();
  return std::min(wake, coordinator_.NextReport(timing_));
}

void Agent::CheckInvariants() const {
  EK_CHECK((phase() == Phase::kApplying) == !ledger_.seated());
  ledger_.CheckInvariants();
  if (phase() == Phase::kApplying) {
    EK_CHECK(!lease_.vouched());
    return;
  }
  EK_CHECK(ledger_.assignment().incarnation() == identity_.incarnation);
  // A holding and the device that it is for are of the same periods.
  EK_CHECK(model_.first_period() == ledger_.first_period());
  if (const QuantisedDevice* device = lifecycle_.device()) {
    EK_CHECK(device->shape() == ledger_.holding().shape());
  }
  if (const TradingParts* trading = lifecycle_.trading()) {
    // The new coordinator takes the holding of a recalled agent as final.
    EK_CHECK(ledger_.recalled_by() == 0);
    EK_CHECK(lease_.vouched() || !trading->links.vouched());
    trading->links.CheckInvariants();
    trading->scheduler.CheckInvariants();
  }
}

// Messages.

void Agent::ReceiveFromNeighbour(const v1::Envelope& envelope, runtime::Time now) {
  // The time comes first, so that a neighbour in a later horizon finds this agent there too.
  if (runtime::Rolls(terms()) && lifecycle_.trading()->links.FromNeighbour(envelope) &&
      clock_.HearNeighbour(envelope.peer(), timing_.heartbeat, now)) {
    MoveHorizon(envelope.peer().first_period(), now);
  }
  bool store_is_stale = false;
  if (const auto trading = lifecycle_.Borrow()) {
    const Links::Received received = trading->links.Receive(envelope, now);
    store_is_stale = received.store_is_stale;
    if (received.link != nullptr && !store_is_stale) {
      lease_.set_vouched(trading->links.vouched());
      trading->scheduler.Receive(received, envelope.peer(), now);
    }
  }
  if (store_is_stale) {
    ApplyAgain(absl::StrCat(Quoted(envelope.from()), " shows that its store is an old copy"));
  }
}

void Agent::FollowDirective(const v1::Directive& directive, runtime::Time now) {
  if (!directive.refusal().empty()) {
    fatal_ = absl::FailedPreconditionError(
        absl::StrCat("the coordinator refuses ", Quoted(name()), ": ", directive.refusal()));
    return;
  }
  if (directive.retired() == identity_.incarnation) {
    ApplyAgain("it has been released or replaced");
    return;
  }
  // A recall that was long under way may come from a coordinator that is gone.
  const runtime::Duration age = now - coordinator_.heard_since();
  if (age < timing_.silence && ledger_.seated() &&
      directive.recall() == ledger_.assignment().ledger()) {
    AnswerRecall();
  }
  if (CoordinatorHasOurLedger()) clock_.HearCoordinator(directive, coordinator_.heard_since(), now);
  MoveHorizon(first_period(), now);
  if (directive.has_assignment() && MayAdopt(directive, age, identity_.incarnation, ledger_)) {
    AdoptAssignment(directive, now);
  }

  // The rest is only for a member of this coordinator's ledger.
  if (!directive.member() || !ledger_.seated() || !clock_.known()) return;
  if (!CoordinatorHasOurLedger()) return;
  lease_.Renew(coordinator_.heard_since());
  TakeForwardedUpdate(directive, now);
  if (const auto trading = lifecycle_.Borrow()) {
    trading->links.Vouch();
    trading->scheduler.FollowDirective(directive, now);
  }
}

void Agent::AdoptAssignment(const v1::Directive& directive, runtime::Time now) {
  const v1::Assignment& assignment = directive.assignment();
  MoveHorizon(assignment.first_period(), now);
  const bool new_ledger = assignment.ledger() != ledger_.assignment().ledger();
  const bool keeps_trading =
      !new_ledger && phase() == Phase::kTrading && runtime::SameTerms(assignment.terms(), terms());
  const runtime::Amounts before = ledger_.holding();
  ledger_.Adopt(assignment);
  coordinator_.ReportSoon();
  lease_.set_vouched(true);
  if (new_ledger) Log(runtime::Level::kInfo, "joined the cluster");

  if (keeps_trading) {
    // Only the grant or the edges can have changed, so the links that remain keep their state.
    const auto trading = lifecycle_.Borrow();
    if (trading->links.FollowAssignment(now) || ledger_.holding() != before) {
      trading->scheduler.Interrupt();
    }
    return;
  }
  // The terms may be the first that the agent sees, and only they say how long a period lasts.
  clock_.FollowTerms(now);
  if (CoordinatorHasOurLedger()) clock_.HearCoordinator(directive, coordinator_.heard_since(), now);
  if (const std::optional<v1::ClockMark> mark = clock_.Mark(now)) {
    ledger_.MoveTo(clock_.reading().Period(now));
    ledger_.Mark(*mark);
  }
  EnterAssignedPhase(now);
}

void Agent::TakeForwardedUpdate(const v1::Directive& directive, runtime::Time now) {
  // The coordinator repeats an update until it has the receipt, and it must be taken only once.
  if (directive.ticket() == reporter_.receipt_ticket()) return;
  reporter_.ClearReceipt();
  if (directive.ticket() == 0) return;
  reporter_.SetReceipt(directive.ticket(), TakeUpdate(directive.update(), now));
  coordinator_.ReportSoon();
}

absl::StatusOr<v1::UpdateResponse> Agent::TakeUpdate(const v1::UpdateRequest& request,
                                                     runtime::Time now) {
  if (!ledger_.seated() || !clock_.known()) {
    return absl::UnavailableError(
        absl::StrCat("agent ", Quoted(name()), " has not joined its cluster yet; try again"));
  }
  EK_ASSIGN_OR_RETURN(const v1::UpdateRequest aimed, devices::AimAt(request, model_.file_entry()));
  // An update counts its periods from the current one.
  KeepTime(now);
  const std::vector<double> x = FollowedPlan();
  const uint64_t before = model_.revision();
  absl::StatusOr<v1::UpdateResponse> response =
      model_.Update(aimed, terms(), clock_.Moment(now).value_or(0), clock_.reading().Wall(now),
                    x.empty() ? 0 : x.front());
  if (model_.revision() == before) return response;
  RemodelDevice(now);
  if (const auto trading = lifecycle_.Borrow()) trading->scheduler.DeviceChanged();
  return response;
}

// Time.

runtime::Time Agent::KeepTime(runtime::Time now) {
  if (!ledger_.seated()) return runtime::kNever;
  if (const std::optional<runtime::Time> until = clock_.ResumeIfAlone(now)) return *until;
  MoveHorizon(first_period(), now);
  if (now >= StaleAt()) {
    model_.GoStale();
    RemodelDevice(now);
    if (const auto trading = lifecycle_.Borrow()) trading->scheduler.DeviceChanged();
  }
  return std::min(StaleAt(), clock_.NextPeriodAt());
}

void Agent::MoveHorizon(int64_t least, runtime::Time now) {
  const int64_t first = clock_.CurrentPeriod(least, now);
  const int64_t periods = first - first_period();
  if (periods <= 0) return;

  // The device's state is carried through the periods that have passed. It kept to its setpoint for
  // as long as that was valid, and then to its fallback. Without a setpoint it was off.
  std::vector<double> x = FollowedPlan();
  const bool had_setpoint = !x.empty();
  x.resize(clock_.PeriodsFollowed(x.size(), SetpointExpiry()));
  model_.MoveTo(first, x, /*then_fallback=*/had_setpoint);
  ledger_.MoveTo(first);
  if (const std::optional<v1::ClockMark> mark = clock_.Mark(now)) ledger_.Mark(*mark);
  if (const auto trading = lifecycle_.Borrow()) trading->scheduler.HorizonMoved(periods);
  RemodelDevice(now);
}

void Agent::RemodelDevice(runtime::Time now) {
  if (lifecycle_.device() != nullptr) {
    if (absl::StatusOr<QuantisedDevice> device = model_.Build(terms(), log_); device.ok()) {
      lifecycle_.ReplaceDevice(*std::move(device));
      publisher_.DeviceChanged();
      return;
    }
  }
  EnterAssignedPhase(now);
}

// Transitions.

void Agent::EnterAssignedPhase(runtime::Time now) {
  timing_ = runtime::Timing(terms());
  model_.FollowTerms(terms(), first_period(), clock_.reading().Wall(now));
  clock_.FollowTerms(now);
  // The two horizons differ after a time without an assignment, during which the device was off.
  // Whichever is behind catches up.
  model_.MoveTo(first_period(), {}, /*then_fallback=*/false);
  ledger_.MoveTo(model_.first_period());
  if (!ledger_.assignment().active()) {
    lifecycle_.EnterRebuilding();
    return;
  }
  absl::StatusOr<QuantisedDevice> device = model_.Build(terms(), log_);
  if (!device.ok()) {
    const std::string trouble(device.status().message());
    Log(runtime::Level::kError, trouble);
    lifecycle_.EnterUnfit(trouble);
    return;
  }
  publisher_.DeviceChanged();
  if (ledger_.recalled_by() != 0) {
    lifecycle_.EnterRecalled(*std::move(device));
    return;
  }
  lifecycle_.EnterTrading(*std::move(device), {identity_, ledger_, random_, work_});
  const auto trading = lifecycle_.Borrow();
  trading->links.FollowAssignment(now);
  if (lease_.vouched()) trading->links.Vouch();
}

void Agent::AnswerRecall() {
  if (!lease_.MayHandOver()) {
    ApplyAgain("nobody can say whether it is still a member");
    return;
  }
  if (ledger_.recalled_by() == coordinator_.ledger()) return;
  Log(runtime::Level::kWarning, "the coordinator has lost its store; handing over to a new ledger");
  if (phase() == Phase::kTrading) lifecycle_.EnterRecalled(*lifecycle_.device());
  ledger_.Recall(coordinator_.ledger());
  coordinator_.ReportSoon();
}

void Agent::ApplyAgain(const std::string& why) {
  Log(runtime::Level::kWarning, absl::StrCat("joining as new: ", why));
  lifecycle_.EnterApplying();
  ledger_.Clear();
  // With a new incarnation, no message or edge of the old membership can be taken for the new one.
  identity_.incarnation = DrawId(random_);
  lease_.Revoke();
  coordinator_.ReportSoon();
}

// Helpers, none of which changes the phase.

bool Agent::CoordinatorHasOurLedger() const {
  return coordinator_.ledger() == ledger_.assignment().ledger();
}

runtime::Time Agent::StaleAt() const {
  const std::optional<runtime::WallTime> at = model_.StaleAt();
  return at ? clock_.reading().AtWall(*at) : runtime::kNever;
}

runtime::Time Agent::SetpointExpiry() const { return std::min(lease_.End(), StaleAt()); }

std::vector<double> Agent::FollowedPlan() const {
  const QuantisedDevice* device = lifecycle_.device();
  return device == nullptr ? std::vector<double>() : publisher_.FollowedPlan(*device, ledger_);
}

void Agent::PublishSetpoint(runtime::Time now, std::vector<runtime::Publication>& setpoints) {
  const QuantisedDevice* device = lifecycle_.device();
  if (device == nullptr) {
    publisher_.Withdraw(setpoints);
    return;
  }
  // After a restart the stored holding may have been released, or be for a period that has passed.
  if (!lease_.vouched() || !clock_.known()) return;

  const TradingParts* trading = lifecycle_.trading();
  SetpointPublisher::Basis basis{
      .holding = trading != nullptr ? trading->scheduler.UsableHolding() : ledger_.holding(),
      .first_period = first_period(),
      .revision = model_.revision(),
      .reason = model_.fallback_reason()};
  basis.covered = PeriodsWithSetpoint(*device, basis.holding, ledger_);
  if (trading != nullptr) {
    const auto& price = trading->scheduler.finding().price();
    basis.price.assign(price.begin(), price.end());
  }
  if (basis.reason.empty() && now >= lease_.End()) basis.reason = "its lease has run out";
  if (basis.reason.empty()) basis.expiry = SetpointExpiry();
  publisher_.Publish(*device, std::move(basis), model_.timetable(), clock_.reading(), setpoints);
}

void Agent::Log(runtime::Level level, std::string text) {
  log_.push_back({level, name(), std::move(text)});
}

}  // namespace evenkeel::agent
