#include "agent/clearing/proposal.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "runtime/machine/rounding.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::agent {
namespace {

// The share of the tolerance below which a gain is not worth moving anything for.
constexpr double kLeastGain = 1e-3;

int64_t Positive(int64_t quanta) { return std::clamp<int64_t>(quanta, 0, runtime::kMostQuanta); }

void AddSaturating(runtime::AmountsField& sum, const runtime::AmountsField& more) {
  for (int entry = 0; entry < sum.size(); ++entry) {
    sum[entry] = runtime::Saturated(sum[entry] + more[entry]);
  }
}

// How far a part can stray from its target in one direction: within its limits, and then beyond.
std::array<int64_t, 2> Leeway(const Proposal& part, int entry, bool up) {
  if (up) return {part.room_up(entry), part.spill_up(entry)};
  return {part.room_down(entry), part.spill_down(entry)};
}

// The misfit that would remain after paying: the part of the remainder that no room can take.
int64_t MisfitThen(const Proposal& whole, int entry) {
  const int64_t remainder = -whole.change(entry);
  return Positive(std::abs(remainder) - Leeway(whole, entry, remainder > 0)[0]);
}

bool LessensCost(const Proposal& whole, const math::Market& market) {
  const double least = kLeastGain * market.tolerance * std::max(1.0, std::abs(whole.cost_then()));
  return whole.cost_now() - whole.cost_then() > least;
}

}  // namespace

Proposal Propose(const QuantisedDevice& device, const runtime::Amounts& holding,
                 std::span<const double> target) {
  Proposal proposal;
  const runtime::Amounts floor = device.Floor(holding);
  runtime::Amounts rounded(holding.shape());
  for (size_t entry = 0; entry < holding.size(); ++entry) {
    const int64_t low = device.low()[entry];
    const int64_t high = device.high()[entry];
    const int64_t held = runtime::Saturated(holding[entry]);
    const int64_t aim =
        std::clamp(runtime::NearestQuanta(target[entry], device.quantum()), low, high);
    if (!runtime::InRange(aim) || !runtime::InRange(aim - held)) proposal.set_out_of_range(true);
    rounded[entry] = aim;
    proposal.add_change(runtime::Saturated(aim - held));
    // Under at_most, what nobody wants stays where it is.
    proposal.add_room_up(Positive((device.capped() ? held : high) - aim));
    proposal.add_room_down(Positive(aim - low));
    proposal.add_spill_up(Positive(held - high));
    proposal.add_spill_down(Positive(low - runtime::Saturated(floor[entry])));
    proposal.add_misfit(runtime::Saturated(device.Misfit(entry, held)));
  }
  proposal.set_cost_now(device.Follow(holding).cost);
  proposal.set_cost_then(device.Follow(rounded).cost);
  proposal.set_waiting(device.Waits(holding));
  return proposal;
}

Proposal ProposeCoupled(const QuantisedDevice& device, const runtime::Amounts& holding,
                        std::span<const double> target) {
  // An x this near to a limit, as a share of the largest x, is at that limit.
  constexpr double kAtLimit = 1e-9;
  Proposal proposal = Propose(device, holding, target);
  if (!device.coupled()) {
    std::ranges::fill(*proposal.mutable_spill_up(), runtime::kMostQuanta);
    std::ranges::fill(*proposal.mutable_spill_down(), runtime::kMostQuanta);
    return proposal;
  }
  runtime::Amounts aim = holding;
  runtime::Add(aim, proposal.change());
  const math::Position now = device.Follow(holding);
  const math::Position then = device.Follow(aim);
  const std::vector<double> held = runtime::ToUnits(holding, device.quantum());
  double size = 0;
  for (const double x : then.x) size = std::max(size, std::abs(x));
  const runtime::Shape shape = holding.shape();
  for (int period = 0; period < shape.periods; ++period) {
    const auto entry = static_cast<int>(shape.entry(kDevicePool, period));
    const auto spill = [&](double limit) {
      return std::abs(limit - then.x[period]) <= kAtLimit * size ? runtime::kMostQuanta : 0;
    };
    proposal.set_room_up(entry, 0);
    proposal.set_room_down(entry, 0);
    proposal.set_spill_up(entry, spill(then.leeway[period].high));
    proposal.set_spill_down(entry, spill(then.leeway[period].low));
    proposal.set_misfit(
        entry, runtime::NearestQuanta(std::abs(held[entry] - now.used[period]), device.quantum()));
  }
  proposal.set_missed_now(now.missed);
  proposal.set_missed_then(then.missed);
  return proposal;
}

bool ValidProposal(const Proposal& proposal, runtime::Shape shape) {
  const auto within = [&](const runtime::AmountsField& field, int64_t least) {
    return std::cmp_equal(field.size(), shape.entries()) &&
           std::ranges::all_of(field, [&](int64_t amount) {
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
  for (int entry = 0; entry < whole.change_size(); ++entry) {
    if (MisfitThen(whole, entry) < whole.misfit(entry)) return true;
  }
  return LessensCost(whole, market);
}

bool WorthPayingCoupled(const Proposal& whole, const QuantisedDevice& device, double resolution) {
  math::Violation now{.missed = whole.missed_now()};
  math::Violation then{.missed = whole.missed_then()};
  for (int entry = 0; entry < whole.change_size(); ++entry) {
    now.imbalance += static_cast<double>(whole.misfit(entry)) * device.quantum();
    then.imbalance += static_cast<double>(MisfitThen(whole, entry)) * device.quantum();
  }
  if (math::ViolatesLess(then, now, resolution)) return true;
  return !math::ViolatesLess(now, then, resolution) && LessensCost(whole, device.market());
}

std::vector<runtime::Amounts> Apportion(const runtime::Amounts& inflow,
                                        std::span<const Proposal* const> parts) {
  std::vector<runtime::Amounts> changes;
  runtime::Amounts remainder = inflow;
  for (const Proposal* part : parts) {
    changes.push_back(runtime::Amounts::FromEntries(inflow.shape(), part->change()));
    runtime::Subtract(remainder, part->change());
  }
  for (int entry = 0; entry < static_cast<int>(inflow.size()); ++entry) {
    int64_t& left = remainder[entry];
    // All the room is used up before anything spills.
    for (const size_t tier : {0, 1}) {
      for (size_t index = 0; index < parts.size(); ++index) {
        const int64_t most = Leeway(*parts[index], entry, left > 0)[tier];
        const int64_t taken = std::clamp(left, -most, most);
        changes[index][entry] += taken;
        left -= taken;
      }
    }
    // Nothing is left unless the parent asked for more than was proposed.
    changes[0][entry] = runtime::WrappingSum(changes[0][entry], left);
  }
  return changes;
}

}  // namespace evenkeel::agent
