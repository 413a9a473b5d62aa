// The rules for the energy devices of a scenario, as a user meets them in error messages.

#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using EnergyDeviceTest = FormatsTest;

std::string Site(const std::string& entry) {
  return "periods: 3\nagents:\n- name: a\n  " + entry + "\n";
}

TEST_F(EnergyDeviceTest, NamesTheBrokenRule) {
  const std::string room = "thermal: {initial: 20, ambient: 5, ";
  ExpectAll(
      "s.yaml",
      {{Site("grid: {import_price: [3, 1, 3], export_price: 2}"),
        R"(s.yaml:4: agent "a": grid.export_price: is 2 in period 1, but must not be above import_price, 1)"},
       {Site("grid: {import_price: -1}"), "is 0 (the default) in period 0"},
       {Site("grid: {import_price: -1, max_export: 0}"), "grid: {import_price: -1, max_export: 0}"},
       {Site("grid: {max_import: 1}"), "grid.import_price: is missing"},
       {Site("grid: {import_price: 1, peak_price: -1}"), "grid.peak_price: is -1"},
       {Site("load: {demand: [1, 2]}"), "load.demand: has 2 values, but periods is 3"},
       {Site("load: {demand: .inf}"), "load.demand: is inf"},
       {Site("load: {demand: [1, -2, 1], shed_price: 1}"), "and 1e19 (period 1)"},
       {Site("renewable: {available: -1}"), "renewable.available: is -1"},
       {Site("generator: {ramp_up: -1}"), "generator.ramp_up: is -1, but must not be negative"},
       {Site("generator: {min: [0, 0, 9], initial: 0, ramp_up: 1}"), "period 2"},
       {Site("battery: {capacity: 5}"), "battery.initial: is missing"},
       {Site("battery: {capacity: 5, initial: 6}"),
        "initial: is 6, but must not be above capacity"},
       {Site("battery: {capacity: 5, initial: 1, final: 6}"), "battery.final: is 6"},
       {Site("battery: {initial: 1, charge_efficiency: 95}"), "such as 0.95 for 95%"},
       {Site("battery: {initial: 1, discharge_efficiency: 0}"), "discharge_efficiency: is 0"},
       {Site("deferrable: {energy: 1, start: 3}"),
        "start: is 3, but must be a period, from 0 to 2"},
       {Site("deferrable: {energy: 1, start: 1, end: 1}"), "end: is 1, but must be above start"},
       {Site("deferrable: {energy: 1, end: 4}"), "at most periods, 3"},
       {Site(room + "leak: 0.1, gain: 0}"), "thermal.gain: must not be 0"},
       {Site(room + "leak: 2, gain: 1}"),
        "thermal.leak: is 2, but must be at most 1 / period_hours"},
       {Site(room + "leak: 0, gain: 1, min_temperature: [1, 1, 9], max_temperature: 8}"),
        "min_temperature: is 9, but must not be above max_temperature, 8 (period 2)"}});
}

TEST_F(EnergyDeviceTest, CoupledPeriodsNeedEqualAndAuto) {
  const std::string battery = Site("battery: {capacity: 5, initial: 1}");
  ExpectAll("s.yaml", {{"sense: at_most\n" + battery, R"(s.yaml:5: agent "a": battery: ties its)"},
                       {"method: rcd\n" + battery, "which method rcd cannot solve"},
                       {"method: rcd\n" + Site("load: {demand: 1}"), "load: {demand: 1}"}});
}

TEST_F(EnergyDeviceTest, FallbackMustBeOneThatTheDeviceCanFollow) {
  const std::string battery = "battery: {capacity: 5, initial: 2}\n  fallback: ";
  const std::string ramped = "generator: {initial: 4, ramp_down: 1}\n  fallback: ";
  ExpectAll("s.yaml", {{Site(battery + "[1, 1, -3]"), "fallback: [1, 1, -3]"},
                       {Site(battery + "1"), R"(s.yaml:5: agent "a": fallback: is 1, but must)"},
                       {Site(ramped + "[3, 2, 1]"), "fallback: [3, 2, 1]"},
                       {Site(ramped + "0"), "fallback: 0"},
                       {Site(ramped + "[9, 2, 1]"), "a plan that the device can follow"}});
}

}  // namespace
}  // namespace evenkeel::formats
