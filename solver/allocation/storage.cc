#include "solver/allocation/storage.h"

#include <algorithm>
#include <cmath>
#include <variant>

#include "solver/allocation/offer.h"

namespace evenkeel::math {
namespace {

Storage StorageOf(const Battery& battery, const Market& market) {
  const double hours = market.period_hours;
  Storage storage{.initial = battery.initial / hours,
                  .drain_below = battery.charge_efficiency,
                  .drain_above = 1 / battery.discharge_efficiency,
                  .limits = {0, battery.capacity / hours},
                  .unit = hours};
  storage.periods.assign(market.periods, {.goal = {battery.reserve / hours, kInfinity},
                                          .low_field = battery.reserve_field});
  if (battery.final > battery.reserve) {
    storage.periods.back() = {.goal = {battery.final / hours, kInfinity},
                              .low_field = battery.final_field};
  }
  return storage;
}

Storage StorageOf(const Deferrable& deferrable, const Market& market) {
  const double need = deferrable.energy / market.period_hours;
  Storage storage{.initial = deferrable.delivered / market.period_hours,
                  .limits = {-kInfinity, need},
                  .unit = market.period_hours};
  storage.periods.resize(market.periods);
  storage.periods[std::max(deferrable.end, 1) - 1] = {.goal = {need, kInfinity},
                                                      .low_field = deferrable.energy_field};
  return storage;
}

Storage StorageOf(const Thermal& thermal, const Market& market) {
  const double leak = market.period_hours * thermal.leak;
  const double degrees = market.period_hours * std::abs(thermal.gain);
  const double sign = thermal.gain > 0 ? 1 : -1;
  Storage storage{.initial = thermal.initial / degrees,
                  .retention = 1 - leak,
                  .drain_below = sign,
                  .drain_above = sign,
                  .unit = degrees};
  for (int period = 0; period < market.periods; ++period) {
    storage.periods.push_back(
        {leak * thermal.ambient[period] / degrees,
         {thermal.min_temperature[period] / degrees, thermal.max_temperature[period] / degrees},
         thermal.min_field,
         thermal.max_field});
  }
  return storage;
}

// Notes a miss if `level` is outside the period's goal. `size` is the largest level so far.
void NoteMiss(const Storage::Period& own, int period, double level, double size, double hours,
              Position& position) {
  const double nearest = Clamp(level, own.goal);
  if (std::abs(level - nearest) <= kGoalRounding * size) return;
  const double amount = hours * std::abs(level - nearest);
  position.misses.push_back({level < nearest ? own.low_field : own.high_field, period, amount});
  position.missed += amount;
}

}  // namespace

std::vector<double> Charges(const Device& device, const Market& market, std::span<const double> x) {
  const auto* battery = device.coupling ? std::get_if<Battery>(&device.coupling->kind) : nullptr;
  if (battery == nullptr || !battery->shows_charge) return {};
  const Storage storage = *Storage::Of(device, market);
  std::vector<double> charges(x.size());
  double level = storage.initial;
  for (size_t period = 0; period < x.size(); ++period) {
    level -= storage.Drain(x[period]);
    charges[period] = storage.unit * Clamp(level, storage.limits);
  }
  return charges;
}

std::optional<Storage> Storage::Of(const Device& device, const Market& market) {
  if (device.coupling == nullptr) return std::nullopt;
  const auto& kind = device.coupling->kind;
  if (const auto* battery = std::get_if<Battery>(&kind)) return StorageOf(*battery, market);
  if (const auto* load = std::get_if<Deferrable>(&kind)) return StorageOf(*load, market);
  if (const auto* thermal = std::get_if<Thermal>(&kind)) return StorageOf(*thermal, market);
  return std::nullopt;
}

Interval Storage::Leeway(Interval idle) const {
  // Only a level that falls as x rises has limits.
  if (drain_below < 0) return {-kInfinity, kInfinity};
  return {std::min(0.0, idle.low - limits.high) / drain_below,
          std::max(0.0, idle.high - limits.low) / drain_above};
}

double Storage::StateAfter(double x, double share) const {
  const double whole = retention * initial + periods.front().inflow - Drain(x);
  return unit * Clamp(std::lerp(initial, whole, share), limits);
}

Position FollowInTurn(const Device& device, const Market& market, std::span<const double> holding) {
  if (device.coupling == nullptr) return Follow(device, market, holding);
  const std::optional<Storage> storage = Storage::Of(device, market);
  const auto* ramps = std::get_if<Ramps>(&device.coupling->kind);
  Position position;
  double level = storage ? storage->initial : 0;
  double size = std::abs(level);
  for (int period = 0; period < market.periods; ++period) {
    const Offer offer(device.curves[period]);
    Interval leeway = {-kInfinity, kInfinity};
    if (storage) {
      level = storage->retention * level + storage->periods[period].inflow;
      leeway = storage->Leeway({level, level});
    } else if (ramps != nullptr && period > 0) {
      leeway = {position.x.back() - ramps->down, position.x.back() + ramps->up};
    }
    leeway = {offer.Setpoint(leeway.low), offer.Setpoint(leeway.high)};
    // Adding zero turns a negative zero into a plain one.
    const double x = Clamp(holding[period], leeway) + 0.0;
    position.x.push_back(x);
    position.leeway.push_back(leeway);
    position.cost += market.period_hours * offer.CostRate(x);
    if (!storage) continue;
    level = Clamp(level - storage->Drain(x), storage->limits);
    size = std::max({size, std::abs(level), std::abs(x)});
    NoteMiss(storage->periods[period], period, level, size, market.period_hours, position);
  }
  if (const auto* peak = std::get_if<PeakCharge>(&device.coupling->kind)) {
    position.cost += peak->price * std::max(0.0, std::ranges::max(position.x) - peak->paid);
  }
  position.used = position.x;
  return position;
}

}  // namespace evenkeel::math
