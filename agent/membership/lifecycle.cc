#include "agent/membership/lifecycle.h"

#include <utility>

#include "solver/base/check.h"

namespace evenkeel::agent {

TradingParts::TradingParts(QuantisedDevice modelled, const Uses& uses)
    : device(std::move(modelled)),
      links(uses.ledger, uses.identity.Header(), uses.identity.address),
      scheduler(Context{uses.identity.name, uses.ledger, device, links, uses.random, uses.work,
                        runtime::Timing(uses.ledger.terms())}) {}

const QuantisedDevice* Lifecycle::device() const {
  if (const TradingParts* parts = trading()) return &parts->device;
  const auto* recalled = std::get_if<Recalled>(&state_);
  return recalled == nullptr ? nullptr : &recalled->device;
}

std::string Lifecycle::trouble() const {
  const auto* unfit = std::get_if<Unfit>(&state_);
  return unfit == nullptr ? "" : unfit->trouble;
}

template <typename State, typename... Arguments>
void Lifecycle::Enter(Arguments&&... arguments) {
  EK_CHECK(borrowers_ == 0);
  state_.emplace<State>(std::forward<Arguments>(arguments)...);
}

void Lifecycle::EnterApplying() { Enter<Applying>(); }

void Lifecycle::EnterRebuilding() { Enter<Rebuilding>(); }

void Lifecycle::EnterUnfit(std::string trouble) { Enter<Unfit>(Unfit{std::move(trouble)}); }

void Lifecycle::EnterTrading(QuantisedDevice device, const TradingParts::Uses& uses) {
  Enter<TradingParts>(std::move(device), uses);
}

void Lifecycle::EnterRecalled(QuantisedDevice device) {
  Enter<Recalled>(Recalled{std::move(device)});
}

void Lifecycle::ReplaceDevice(QuantisedDevice device) {
  EK_CHECK(borrowers_ == 0);
  // It is assigned in place, since the scheduler's Context refers to it.
  if (auto* parts = std::get_if<TradingParts>(&state_)) {
    parts->device = std::move(device);
    return;
  }
  EK_CHECK(phase() == Phase::kRecalled);
  std::get<Recalled>(state_).device = std::move(device);
}

}  // namespace evenkeel::agent
