#include "agent/clearing/proposal.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/machine/rounding.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::agent {
namespace {

// The share of the tolerance below which a gain is not worth moving anything for.
constexpr double kLeastGain = 1e-3;

int64_t Positive(int64_t quanta) { return std::clamp<int64_t>(quanta, 0, runtime::kMostQuanta); }

void AddSaturating(runtime::QuantaField& sum, const runtime::QuantaField& more) {
  for (int period = 0; period < sum.size(); ++period) {
    sum[period] = runtime::Saturated(sum[period] + more[period]);
  }
}

// How far a part can stray from its target in one direction: within its limits, and then beyond.
std::array<int64_t, 2> Leeway(const Proposal& part, int period, bool up) {
  if (up) return {part.room_up(period), part.spill_up(period)};
  return {part.room_down(period), part.spill_down(period)};
}

int64_t MisfitThen(const Proposal& whole, int period) {
  const int64_t remainder = -whole.change(period);
  return Positive(std::abs(remainder) - Leeway(whole, period, remainder > 0)[0]);
}

bool LessensCost(const Proposal& whole, const math::Market& market) {
  const double least = kLeastGain * market.tolerance * std::max(1.0, std::abs(whole.cost_then()));
  return whole.cost_now() - whole.cost_then() > least;
}

}  // namespace

Proposal Propose(const QuantisedDevice& device, const runtime::Quanta& holding,
                 std::span<const double> target) {
  Proposal proposal;
  const runtime::Quanta floor = device.Floor(holding);
  runtime::Quanta rounded;
  for (size_t period = 0; period < holding.size(); ++period) {
    const int64_t low = device.low(period);
    const int64_t high = device.high(period);
    const int64_t held = runtime::Saturated(holding[period]);
    const int64_t aim =
        std::clamp(runtime::NearestQuanta(target[period], device.quantum()), low, high);
    if (!runtime::InRange(aim) || !runtime::InRange(aim - held)) proposal.set_out_of_range(true);
    rounded.push_back(aim);
    proposal.add_change(runtime::Saturated(aim - held));
    // Under at_most, what nobody wants stays where it is.
    proposal.add_room_up(Positive((device.capped() ? held : high) - aim));
    proposal.add_room_down(Positive(aim - low));
    proposal.add_spill_up(Positive(held - high));
    proposal.add_spill_down(Positive(low - runtime::Saturated(floor[period])));
    proposal.add_misfit(runtime::Saturated(device.Misfit(period, held)));
  }
  proposal.set_cost_now(device.Follow(holding).cost);
  proposal.set_cost_then(device.Follow(rounded).cost);
  proposal.set_waiting(device.Waits(holding));
  return proposal;
}

Proposal ProposeCoupled(const QuantisedDevice& device, const runtime::Quanta& holding,
                        std::span<const double> target) {
  // An x this near to a limit, as a share of the largest x, is at that limit.
  constexpr double kAtLimit = 1e-9;
  Proposal proposal = Propose(device, holding, target);
  if (!device.coupled()) {
    std::ranges::fill(*proposal.mutable_spill_up(), runtime::kMostQuanta);
    std::ranges::fill(*proposal.mutable_spill_down(), runtime::kMostQuanta);
    return proposal;
  }
  runtime::Quanta aim = holding;
  runtime::Add(aim, proposal.change());
  const math::Position now = device.Follow(holding);
  const math::Position then = device.Follow(aim);
  const std::vector<double> held = runtime::ToUnits(holding, device.quantum());
  double size = 0;
  for (const double x : then.x) size = std::max(size, std::abs(x));
  for (int period = 0; period < device.market().periods; ++period) {
    const auto spill = [&](double limit) {
      return std::abs(limit - then.x[period]) <= kAtLimit * size ? runtime::kMostQuanta : 0;
    };
    proposal.set_room_up(period, 0);
    proposal.set_room_down(period, 0);
    proposal.set_spill_up(period, spill(then.leeway[period].high));
    proposal.set_spill_down(period, spill(then.leeway[period].low));
    proposal.set_misfit(period, runtime::NearestQuanta(std::abs(held[period] - now.used[period]),
                                                       device.quantum()));
  }
  proposal.set_missed_now(now.missed);
  proposal.set_missed_then(then.missed);
  return proposal;
}

bool ValidProposal(const Proposal& proposal, int periods) {
  const auto within = [&](const runtime::QuantaField& field, int64_t least) {
    return field.size() == periods && std::ranges::all_of(field, [&](int64_t amount) {
             return amount >= least && amount <= runtime::kMostQuanta;
           });
  };
  return within(proposal.change(), -runtime::kMostQuanta) && within(proposal.room_up(), 0) &&
         within(proposal.room_down(), 0) && within(proposal.spill_up(), 0) &&
         within(proposal.spill_down(), 0) && within(proposal.misfit(), 0) &&
         !std::isnan(proposal.cost_now()) && !std::isnan(proposal.cost_then()) &&
         proposal.missed_now() >= 0 && proposal.missed_then() >= 0;
}

void Combine(Proposal& sum, const Proposal& more) {
  AddSaturating(*sum.mutable_change(), more.change());
  AddSaturating(*sum.mutable_room_up(), more.room_up());
  AddSaturating(*sum.mutable_room_down(), more.room_down());
  AddSaturating(*sum.mutable_spill_up(), more.spill_up());
  AddSaturating(*sum.mutable_spill_down(), more.spill_down());
  AddSaturating(*sum.mutable_misfit(), more.misfit());
  sum.set_cost_now(sum.cost_now() + more.cost_now());
  sum.set_cost_then(sum.cost_then() + more.cost_then());
  sum.set_missed_now(sum.missed_now() + more.missed_now());
  sum.set_missed_then(sum.missed_then() + more.missed_then());
  sum.set_waiting(sum.waiting() || more.waiting());
  sum.set_out_of_range(sum.out_of_range() || more.out_of_range() ||
                       !std::ranges::all_of(sum.change(), runtime::InRange));
}

bool WorthPaying(const Proposal& whole, const math::Market& market) {
  if (whole.waiting()) return true;
  for (int period = 0; period < market.periods; ++period) {
    if (MisfitThen(whole, period) < whole.misfit(period)) return true;
  }
  return LessensCost(whole, market);
}

bool WorthPayingCoupled(const Proposal& whole, const QuantisedDevice& device, double resolution) {
  math::Lack now{.missed = whole.missed_now()};
  math::Lack then{.missed = whole.missed_then()};
  for (int period = 0; period < device.market().periods; ++period) {
    now.imbalance += static_cast<double>(whole.misfit(period)) * device.quantum();
    then.imbalance += static_cast<double>(MisfitThen(whole, period)) * device.quantum();
  }
  if (math::LacksLess(then, now, resolution)) return true;
  return !math::LacksLess(now, then, resolution) && LessensCost(whole, device.market());
}

std::vector<runtime::Quanta> Apportion(const runtime::Quanta& inflow,
                                       std::span<const Proposal* const> parts) {
  std::vector<runtime::Quanta> changes;
  runtime::Quanta remainder = inflow;
  for (const Proposal* part : parts) {
    changes.push_back(runtime::ToQuanta(part->change()));
    runtime::Subtract(remainder, part->change());
  }
  for (int period = 0; period < static_cast<int>(inflow.size()); ++period) {
    int64_t& left = remainder[period];
    for (const size_t tier : {0, 1}) {
      for (size_t index = 0; index < parts.size(); ++index) {
        const int64_t most = Leeway(*parts[index], period, left > 0)[tier];
        const int64_t taken = std::clamp(left, -most, most);
        changes[index][period] += taken;
        left -= taken;
      }
    }
    // Nothing is left unless the parent asked for more than was proposed.
    changes[0][period] = runtime::WrappingSum(changes[0][period], left);
  }
  return changes;
}

}  // namespace evenkeel::agent
