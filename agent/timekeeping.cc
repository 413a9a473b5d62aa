// The part of Agent that follows time and updates: it moves the horizon, and keeps the device in
// step with its inputs.

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "agent/agent.h"
#include "formats/update_fields.h"
#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::agent {

bool Agent::KnowsTime() const { return !runtime::Rolls(terms()) || clock_.known(); }

std::optional<double> Agent::Moment(runtime::Time now) const {
  return runtime::Rolls(terms()) && clock_.known() ? std::optional(clock_.Moment(now))
                                                   : std::nullopt;
}

void Agent::HearTime(const v1::Directive& directive, runtime::Time now) {
  if (!runtime::Rolls(terms()) || !directive.has_moment() ||
      !runtime::ValidMoment(directive.moment()) ||
      contact_.ledger() != ledger_.assignment().ledger()) {
    return;
  }
  clock_.Follow(directive.moment(), contact_.heard_since(), now);
}

void Agent::HearTime(const v1::Envelope& envelope, runtime::Time now) {
  const v1::PeerMessage& message = envelope.peer();
  if (!runtime::Rolls(terms()) || !links_->FromNeighbour(envelope) ||
      !runtime::ValidMoment(message.moment()) || !runtime::ValidPeriod(message.first_period())) {
    return;
  }
  if (message.has_moment()) clock_.CatchUp(message.moment(), timing_.heartbeat, now);
  Roll(message.first_period(), now);
}

runtime::Time Agent::KeepTime(runtime::Time now) {
  if (!ledger_.seated()) return runtime::kNever;
  // Without a cap, an agent that hears nobody goes on by itself.
  if (!KnowsTime() && !runtime::IsCapped(terms())) {
    if (now < trusted_at_) return trusted_at_;
    clock_.Resume(ledger_.mark(), terms().calendar(), now);
  }
  Roll(first_period(), now);
  if (now >= StaleAt()) {
    inputs_.GoStale();
    Remodel(now);
    if (dealer_) dealer_->Reconsider();
  }
  return std::min(StaleAt(), Moment(now) ? PeriodBegins(1) : runtime::kNever);
}

runtime::Time Agent::StaleAt() const {
  const std::optional<runtime::WallTime> at = inputs_.StaleAt();
  return at ? clock_.AtWall(*at) : runtime::kNever;
}

runtime::Time Agent::PeriodBegins(size_t index) const {
  return clock_.When(static_cast<double>(first_period()) + static_cast<double>(index));
}

std::vector<double> Agent::Followed() const {
  if (!device_) return {};
  if (const std::vector<double>* x = publisher_.PlanFrom(first_period())) return *x;
  // What it published before it stopped.
  std::vector<double> x = device_->Follow(ledger_.holding()).x;
  x.resize(Covered(ledger_.holding()));
  return x;
}

size_t Agent::Covered(const runtime::Quanta& holding) const {
  const int64_t falls_at = ledger_.assignment().total_falls_at();
  const auto fitting = static_cast<int64_t>(device_->Covered(holding));
  return falls_at == 0 ? fitting : std::clamp<int64_t>(falls_at - first_period(), 0, fitting);
}

void Agent::Roll(int64_t least, runtime::Time now) {
  if (!runtime::Rolls(terms())) return;
  clock_.Reach(std::max(least, first_period()), now);
  const int64_t first = clock_.known() ? clock_.Period(now) : least;
  const int64_t periods = first - first_period();
  if (periods <= 0) return;

  std::vector<double> x = Followed();
  const bool runs = !x.empty();
  const runtime::Time expiry = std::min(LeaseEnd(), StaleAt());
  while (x.size() > 1 && expiry != runtime::kNever &&
         (!clock_.known() || PeriodBegins(x.size()) > expiry)) {
    x.pop_back();
  }
  inputs_.MoveTo(first, x, /*then_fallback=*/runs);
  ledger_.MoveTo(first);
  if (clock_.known()) ledger_.Mark(clock_.Mark(now));
  if (dealer_) dealer_->Shift(periods);
  Remodel(now);
}

absl::StatusOr<QuantisedDevice> Agent::Model() {
  EK_ASSIGN_OR_RETURN(Edition next, inputs_.Current());
  const auto tell = [&](const std::string& before, const std::string& after, const char* lead) {
    if (before.empty() && !after.empty()) Log(runtime::Level::kWarning, lead + after);
  };
  tell(edition_.sidelined, next.sidelined, "at its fallback: ");
  tell(edition_.mended, next.mended, "");
  if (next.sidelined.empty() && !edition_.sidelined.empty()) {
    Log(runtime::Level::kInfo, "leaves its fallback");
  }
  for (const v1::DataEnd& end : next.data_ends) {
    if (std::ranges::count(edition_.data_ends, end.field(), &v1::DataEnd::field) > 0) continue;
    Log(runtime::Level::kWarning, absl::StrCat(end.field(), " has no data for period ",
                                               end.period(), ", so earlier values stand in"));
  }
  edition_ = std::move(next);
  return QuantisedDevice::Make(edition_.agent, terms());
}

void Agent::Remodel(runtime::Time now) {
  if (device_) {
    if (absl::StatusOr<QuantisedDevice> device = Model(); device.ok()) {
      // In place, since the dealer refers to it.
      *device_ = *std::move(device);
      publisher_.Forget();
      return;
    }
  }
  LeaveSeat();
  TakeSeat(now);
}

absl::StatusOr<v1::UpdateResponse> Agent::Update(const v1::UpdateRequest& request,
                                                 runtime::Time now) {
  if (!ledger_.seated() || !KnowsTime()) {
    return absl::UnavailableError(
        absl::StrCat("agent ", Quoted(name()), " has not joined its cluster yet; try again"));
  }
  EK_ASSIGN_OR_RETURN(const v1::UpdateRequest aimed, formats::AimAt(request, options_.agent));
  KeepTime(now);
  const std::vector<double> x = Followed();
  const auto check = [&](const v1::Agent& entry) {
    return QuantisedDevice::Make(entry, terms()).status();
  };
  const uint64_t before = inputs_.revision();
  absl::StatusOr<v1::UpdateResponse> response =
      inputs_.Take(aimed, {.moment = Moment(now).value_or(0),
                           .wall = clock_.Wall(now),
                           .x = x.empty() ? 0 : x.front(),
                           .check = check});
  if (inputs_.revision() == before) return response;
  Remodel(now);
  if (dealer_) dealer_->Reconsider();
  return response;
}

void Agent::TakeForwarded(const v1::Directive& directive, runtime::Time now) {
  if (directive.ticket() == receipt_.ticket()) return;
  receipt_.Clear();
  if (directive.ticket() == 0) return;
  receipt_.set_ticket(directive.ticket());
  const absl::StatusOr<v1::UpdateResponse> response = Update(directive.update(), now);
  receipt_.set_code(static_cast<int>(response.status().code()));
  receipt_.set_error(std::string(response.status().message()));
  if (response.ok()) *receipt_.mutable_response() = *response;
  contact_.NoteNews();
}

v1::Series Agent::FallbackToReport() const {
  if (!device_) return FallbackNeed(options_.agent);
  v1::Agent entry;
  *entry.mutable_fallback() = edition_.agent.fallback();
  *entry.mutable_share() = edition_.agent.share();
  if (runtime::Rolls(terms()) && device_->capped() && options_.agent.has_fallback()) {
    // The coordinator may lose touch for good, and has to keep enough for any later period.
    const math::Interval range = inputs_.FallbackRange();
    entry.mutable_fallback()->clear_values();
    entry.mutable_fallback()->add_values(entry.share().weight() < 0 ? range.low : range.high);
  }
  return FallbackNeed(entry);
}

runtime::Time Agent::Publish(runtime::Time now, runtime::Effects& effects) {
  if (!device_) {
    publisher_.Withdraw(effects.setpoints);
  } else if (vouched_ && KnowsTime()) {
    Publisher::Basis basis{.holding = dealer_ ? dealer_->Usable() : ledger_.holding(),
                           .first_period = first_period(),
                           .revision = inputs_.revision(),
                           .reason = edition_.sidelined};
    basis.covered = Covered(basis.holding);
    if (dealer_)
      basis.price.assign(dealer_->finding().price().begin(), dealer_->finding().price().end());
    if (basis.reason.empty() && now >= LeaseEnd()) basis.reason = "its lease has run out";
    if (basis.reason.empty()) basis.expiry = std::min(LeaseEnd(), StaleAt());
    publisher_.Follow(*device_, std::move(basis), inputs_.timetable(), clock_, effects.setpoints);
  }
  return now < LeaseEnd() ? LeaseEnd() : runtime::kNever;
}

}  // namespace evenkeel::agent
