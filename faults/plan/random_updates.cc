// Draws updates that an operator might send. They keep a problem bounded, but may well make it
// infeasible or break a rule, and then have to be refused.

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "faults/plan/fault_plan.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::faults {
namespace {

// One number, or the whole series with each value scaled by its own factor.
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

bool DrawState(const v1::Agent& agent, int periods, math::Random& random, v1::Agent& change) {
  if (agent.has_battery()) {
    const v1::Battery& battery = agent.battery();
    const double most = std::min(battery.capacity(), 2 * battery.initial() + 1);
    change.mutable_battery()->set_initial(random.Uniform(0, 1.1 * most));
  } else if (agent.has_thermal()) {
    change.mutable_thermal()->set_initial(agent.thermal().initial() + random.Uniform(-2, 2));
  } else if (agent.has_deferrable() && random.Chance(0.5)) {
    change.mutable_deferrable()->set_delivered(random.Uniform(0, agent.deferrable().energy()));
  } else if (agent.has_deferrable()) {
    change.mutable_deferrable()->set_energy(random.Uniform(0, 2 * agent.deferrable().energy()));
    change.mutable_deferrable()->set_end(1 + random.Below(2 * static_cast<size_t>(periods)));
  }
  return change.device_case() != v1::Agent::DEVICE_NOT_SET;
}

bool DrawSeries(v1::Agent agent, int periods, math::Random& random, v1::Agent& change) {
  const bool bounded =
      agent.generator().has_max() || (agent.share().has_min() && agent.share().has_max());
  std::vector<std::pair<std::string, v1::Series>> choices;
  scenario::ForEachSeries(agent, [&](const std::string& path, v1::Series& series) {
    if (path == "fallback" || path == "grid.export_price") return;
    if (path.find(".cost.") != std::string::npos && !bounded) return;
    const bool cheap = path == "grid.import_price" && std::ranges::min(series.values()) < 0;
    if (!cheap) choices.emplace_back(path, series);
  });
  if (choices.empty()) return false;
  const auto& [path, series] = choices[random.Below(choices.size())];
  const math::Interval factors = path == "grid.import_price"     ? math::Interval{1, 2}
                                 : path.starts_with("thermal.m") ? math::Interval{0.95, 1.05}
                                                                 : math::Interval{0.6, 1.3};
  *scenario::SeriesAt(change, path) = Scaled(series, periods, factors, random);
  return true;
}

}  // namespace

void AddRandomUpdates(const v1::Scenario& scenario, int count, double seconds, math::Random& random,
                      v1::FaultPlan& plan) {
  // A cap has to go on covering the fallbacks.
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
