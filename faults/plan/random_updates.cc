// Draws updates that an operator might send. They keep a problem bounded, but may well make it
// infeasible or break a rule, and then have to be refused. What suits each kind of device is up to
// its audit, in faults/audits/device_audit.cc.

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "faults/audits/device_audit.h"
#include "faults/plan/fault_plan.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/series.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::faults {
namespace {

// Returns the first value or, as often, the whole series, each value scaled by a factor of its own.
v1::Series Scaled(const v1::Series& series, int periods, math::Interval factors,
                  math::Random& random) {
  v1::Series scaled;
  const int count = random.Chance(0.5) ? 1 : periods;
  for (int period = 0; period < count; ++period) {
    const double factor = std::round(16 * random.Uniform(factors.low, factors.high)) / 16;
    scaled.add_values(factor * devices::At(series, period, 0));
  }
  return scaled;
}

// Writes a random change of the device's state into `change`. False if its kind draws none.
bool DrawState(const v1::Agent& agent, int periods, math::Random& random, v1::Agent& change) {
  AuditOf(agent).DrawState(agent, periods, random, change);
  return change.device_case() != v1::Agent::DEVICE_NOT_SET;
}

// Writes one of the device's series into `change`, scaled at random. False if it has none that may
// be scaled.
bool DrawSeries(v1::Agent agent, int periods, math::Random& random, v1::Agent& change) {
  struct Choice {
    std::string path;
    v1::Series series;
    math::Interval factors;
  };
  std::vector<Choice> choices;
  scenario::ForEachSeries(agent, [&](const std::string& path, v1::Series& series) {
    // Only the file can change a fallback.
    if (path == "fallback") return;
    if (const auto factors = AuditOf(agent).SeriesFactors(agent, devices::BelowDevice(path))) {
      choices.push_back({path, series, *factors});
    }
  });
  if (choices.empty()) return false;
  const Choice& choice = choices[random.Below(choices.size())];
  *scenario::SeriesAt(change, choice.path) = Scaled(choice.series, periods, choice.factors, random);
  return true;
}

}  // namespace

void AddRandomUpdates(const v1::Scenario& scenario, int count, double seconds, math::Random& random,
                      v1::FaultPlan& plan) {
  // A cap has to go on covering the fallbacks, so where there are any the total only rises.
  const bool fallbacks = std::ranges::any_of(scenario.agents(), &v1::Agent::has_fallback);
  const int periods = scenario.periods();
  for (int index = 0; index < count; ++index) {
    v1::FaultPlan::Update update;
    update.set_at(std::round(1000 * random.Uniform(0, seconds)) / 1000);
    if (random.Chance(0.25)) {
      *update.mutable_set()->mutable_total() =
          Scaled(scenario.total(), periods, {fallbacks ? 1 : 0.7, 1.3}, random);
    } else {
      const v1::Agent& agent = scenario.agents(random.Below(scenario.agents_size()));
      v1::Agent& change = *update.mutable_set()->mutable_agent();
      change.set_name(agent.name());
      update.set_direct(random.Chance(0.5));
      const bool measured = random.Chance(0.7) && DrawState(agent, periods, random, change);
      if (!measured && !DrawSeries(agent, periods, random, change)) continue;
    }
    *plan.add_updates() = std::move(update);
  }
}

}  // namespace evenkeel::faults
