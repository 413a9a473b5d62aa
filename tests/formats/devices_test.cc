// The interface devices::Kind, over every kind of device.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "google/protobuf/text_format.h"
#include "solver/allocation/energy_devices.h"
#include "solver/allocation/storage.h"
#include "solver/devices/any_device.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"
#include "solver/devices/repair.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::devices {
namespace {

using google::protobuf::FieldDescriptor;
using testing::HasSubstr;

constexpr math::Market kHalfHour = {.periods = 1, .period_hours = 0.5};
constexpr math::Market kTwoHours = {.periods = 2};

v1::Agent AgentFromText(const std::string& text) {
  v1::Agent agent;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &agent)) << text;
  return agent;
}

MATCHER_P(IsAgent, text, "") {
  *result_listener << arg.ShortDebugString();
  return arg.SerializeAsString() == AgentFromText(text).SerializeAsString();
}

// For each case of the oneof, an agent whose device has no field set.
std::vector<v1::Agent> EmptyDevices() {
  std::vector<v1::Agent> agents(DeviceOneof().field_count());
  for (int index = 0; index < DeviceOneof().field_count(); ++index) {
    v1::Agent::GetReflection()->MutableMessage(&agents[index], DeviceOneof().field(index));
  }
  return agents;
}

TEST(DeviceKinds, EachCaseOfTheOneofHasAKindOfItsOwn) {
  std::set<const Kind*> kinds = {&KindOf(v1::Agent())};
  for (const v1::Agent& agent : EmptyDevices()) {
    EXPECT_TRUE(kinds.insert(&KindOf(agent)).second) << KindName(agent);
    EXPECT_EQ(KindOf(agent).IsRelay(), agent.has_relay());
    EXPECT_FALSE(KindOf(agent).IsMeasurement(agent)) << KindName(agent);
    const absl::Status status = MakeDevice(agent, kTwoHours).status();
    if (!status.ok()) {
      EXPECT_THAT(std::string(status.message()), HasSubstr(KindName(agent) + "."));
    }
  }
  EXPECT_THAT(std::string(MakeDevice(v1::Agent(), kTwoHours).status().message()),
              HasSubstr("one of generator, share, load, renewable, grid, battery, deferrable"));
}

// `evenkeel set` parses a value before it knows the kind, and AimAt copies only these types.
TEST(DeviceKinds, FieldsOfOneNameHaveOneType) {
  std::map<std::string, const FieldDescriptor*> by_name;
  for (const v1::Agent& agent : EmptyDevices()) {
    const google::protobuf::Descriptor& type = *DeviceOf(agent).GetDescriptor();
    for (int index = 0; index < type.field_count(); ++index) {
      const FieldDescriptor* field = type.field(index);
      const FieldDescriptor* first = by_name.emplace(field->name(), field).first->second;
      EXPECT_EQ(field->type(), first->type()) << field->full_name();
      EXPECT_EQ(field->message_type(), first->message_type()) << field->full_name();
      EXPECT_THAT(field->type(),
                  testing::AnyOf(FieldDescriptor::TYPE_DOUBLE, FieldDescriptor::TYPE_INT32,
                                 FieldDescriptor::TYPE_MESSAGE))
          << field->full_name();
    }
  }
}

TEST(DeviceKinds, AimAtMovesFieldsToTheAgentsOwnKind) {
  v1::UpdateRequest request;
  *request.mutable_agent() = AgentFromText("generator {initial: 3}");
  const v1::Agent battery = AgentFromText("battery {}");
  EXPECT_THAT(AimAt(request, battery)->agent(), IsAgent("generator {initial: 3}"));
  request.set_any_device(true);
  EXPECT_THAT(AimAt(request, battery)->agent(), IsAgent("battery {initial: 3}"));
  EXPECT_THAT(std::string(AimAt(request, AgentFromText("load {}")).status().message()),
              HasSubstr(R"(load: unknown field "initial")"));
}

TEST(DeviceKinds, ASeriesDefaultMeansTheSameAsLeavingItOut) {
  const auto describe = [](const v1::Agent& agent) {
    const math::Device device = MakeDevice(agent, kTwoHours).value();
    std::vector<double> facts;
    for (const double x : {-100.0, 100.0}) {
      const math::Position position = math::Follow(device, kTwoHours, std::vector{x, x});
      facts.insert(facts.end(), {position.x[0], position.cost, position.missed});
    }
    return facts;
  };
  int compared = 0;
  std::set<std::string> sampled;
  for (const char* text : {"generator {}", "share {}", "load {demand {values: 1}}",
                           "renewable {available {values: 1}}", "grid {import_price {values: 1}}",
                           "thermal {initial: 5 ambient {values: 0} leak: 0.1 gain: 1}",
                           "thermal {initial: 5 ambient {values: 0} leak: 0.1 gain: -1}"}) {
    const v1::Agent agent = AgentFromText(text);
    sampled.insert(KindName(agent));
    const google::protobuf::Message& device = DeviceOf(agent);
    for (int index = 0; index < device.GetDescriptor()->field_count(); ++index) {
      const std::string field(device.GetDescriptor()->field(index)->name());
      v1::Agent explicit_agent = agent;
      v1::Series* series = scenario::SeriesAt(explicit_agent, KindName(agent) + "." + field);
      if (series == nullptr || !series->values().empty()) continue;
      series->add_values(KindOf(agent).SeriesDefault(field));
      // Where no default will do, the kind has to refuse a series for some periods only.
      EXPECT_EQ(describe(explicit_agent) == describe(agent),
                KindOf(agent).CheckPartialSeries(field).ok())
          << text << " " << field;
      ++compared;
    }
  }
  EXPECT_EQ(compared, 12);
  for (const v1::Agent& agent : EmptyDevices()) {
    const google::protobuf::Descriptor& type = *DeviceOf(agent).GetDescriptor();
    for (int index = 0; index < type.field_count(); ++index) {
      if (type.field(index)->message_type() != v1::Series::descriptor()) continue;
      EXPECT_TRUE(sampled.contains(KindName(agent))) << "add a sample of " << KindName(agent);
    }
  }
}

TEST(DeviceKinds, MayBorrowACouplingUnderTheirOwnNames) {
  math::Battery tank = {.capacity = 9, .initial = 1, .final = 5, .max_charge = 1};
  const std::vector<double> idle = {0, 0};
  EXPECT_THAT(math::Charges(math::BatteryDevice(tank, 2), kTwoHours, idle),
              testing::ElementsAre(1, 1));
  tank.shows_charge = false;
  tank.final_field = "fuel_left";
  const math::Device device = math::BatteryDevice(tank, 2);
  EXPECT_THAT(math::Charges(device, kTwoHours, idle), testing::IsEmpty());
  EXPECT_THAT(math::Follow(device, kTwoHours, idle).misses,
              testing::ElementsAre(testing::Field(&math::MissedGoal::field, "fuel_left")));
}

TEST(DeviceKinds, CarryTheirStateForward) {
  struct Carry {
    const char* device;
    double x;
    const char* changes;
    bool has_state;
  };
  // x holds for half of a half-hour period.
  for (const auto& [device, x, changes, has_state] : std::vector<Carry>{
           {"generator {}", 4, "", false},
           {"generator {ramp_up: 1}", 4, "generator {initial: 4}", true},
           {"share {}", 4, "", false},
           {"load {demand {values: 4}}", -4, "", false},
           {"renewable {available {values: 4}}", 4, "", false},
           {"relay {}", 0, "", false},
           {"grid {}", 4, "", false},
           {"grid {peak_price: 1 initial_peak: 3}", 4, "grid {initial_peak: 4}", false},
           {"grid {peak_price: 1 initial_peak: 5}", 4, "grid {initial_peak: 5}", false},
           {"battery {initial: 3 discharge_efficiency: 0.5}", 4, "battery {initial: 1}", true},
           {"battery {initial: 3 capacity: 3.5}", -4, "battery {initial: 3.5}", true},
           {"deferrable {energy: 9 delivered: 2}", -4, "deferrable {delivered: 3}", true},
           // The temperature moves although the band is empty.
           {"thermal {initial: 8 ambient {values: 0} leak: 1 gain: 1 "
            "min_temperature {values: 2} max_temperature {values: 1}}",
            -4, "thermal {initial: 7}", true}}) {
    const v1::Agent agent = AgentFromText(device);
    v1::Agent carried;
    KindOf(agent).CarryForward(agent, kHalfHour, x, 0.5, carried);
    EXPECT_THAT(carried, IsAgent(changes)) << device;
    EXPECT_EQ(KindOf(agent).HasState(agent), has_state) << device;
    // Whatever is carried forward can also be measured.
    EXPECT_EQ(KindOf(agent).IsMeasurement(carried), *changes != '\0') << device;
  }
}

TEST(DeviceKinds, MergeChangesIntoTheFile) {
  const auto merged = [](const char* file, const char* changes) {
    return KindOf(AgentFromText(file))
        .Merge(AgentFromText(file), AgentFromText(changes), /*elapsed=*/2, /*periods=*/6);
  };
  EXPECT_THAT(merged("share {weight: 2 cost {log_utility: 1}}", "share {cost {softplus {a: 1}}}"),
              IsAgent("share {weight: 2 cost {softplus {a: 1}}}"));
  EXPECT_THAT(merged("battery {initial: 5}", "battery {initial: 1}"),
              IsAgent("battery {initial: 1 final: 5}"));
  EXPECT_THAT(merged("battery {initial: 5}", "battery {initial: 1 capacity: 3}"),
              IsAgent("battery {capacity: 3 initial: 1 final: 3}"));
  EXPECT_THAT(merged("deferrable {start: 1}", ""), IsAgent("deferrable {start: 0 end: 4}"));
  EXPECT_THAT(merged("deferrable {start: 3}", "deferrable {end: 9}"),
              IsAgent("deferrable {start: 1 end: 9}"));
}

TEST(DeviceKinds, ADeferrablesEnergyBeginsANewSession) {
  const v1::Agent before = AgentFromText("deferrable {energy: 5 delivered: 4 start: 0 end: 1}");
  const v1::Agent change = AgentFromText("deferrable {energy: 8}");
  const Kind& kind = KindOf(before);
  v1::InputsRecord record;
  *record.mutable_changes() = change;
  const scenario::UpdateSpan span = {.now = 10, .from = 13};
  ASSERT_TRUE(kind.TakeUpdate({change, span, kTwoHours, /*rolls=*/true}, before, record).ok());
  EXPECT_THAT(record.changes(), IsAgent("deferrable {energy: 8 delivered: 0 start: 3 end: 5}"));
  EXPECT_TRUE(kind.RenewsState(change));
  kind.ShiftPeriods(4, *record.mutable_changes());
  EXPECT_THAT(record.changes(), IsAgent("deferrable {energy: 8 delivered: 0 start: 0 end: 1}"));
  // On a fixed horizon the same window lies outside.
  EXPECT_FALSE(kind.TakeUpdate({change, span, kTwoHours, /*rolls=*/false}, before, record).ok());
}

TEST(DeviceKinds, DateAMeasurement) {
  struct Measurement {
    const char* device;
    int period;
    const char* changes;
    double passed;
  };
  // It is period 1. Each is taken half way through its period, and x is -2 throughout.
  for (const auto& [device, period, changes, passed] : std::vector<Measurement>{
           {"battery {initial: 3}", 1, "battery {initial: 3}", 0.5},
           {"battery {initial: 3}", 0, "battery {initial: 4}", 0},
           {"deferrable {energy: 9 delivered: 3}", 1, "deferrable {energy: 9 delivered: 2}", 0},
           {"deferrable {energy: 9 delivered: 3}", 0, "deferrable {energy: 9 delivered: 4}", 0},
           {"generator {ramp_up: 1 initial: 3}", 0, "generator {ramp_up: 1 initial: 3}", 0},
           {"grid {peak_price: 1 initial_peak: 3}", 1, "grid {peak_price: 1 initial_peak: 3}",
            0}}) {
    const v1::Agent agent = AgentFromText(device);
    v1::InputsRecord record;
    *record.mutable_changes() = agent;
    record.set_previous_x(-2);
    const scenario::UpdateSpan span = {.now = 1, .from = period, .passed = 0.5};
    KindOf(agent).DateMeasurement({agent, span, kTwoHours, /*rolls=*/true, /*setpoint=*/-2}, agent,
                                  record);
    EXPECT_THAT(record.changes(), IsAgent(changes)) << device << " " << period;
    EXPECT_EQ(record.passed(), passed) << device << " " << period;
  }
}

TEST(DeviceKinds, RepairWhatTimeHasBroken) {
  struct Damage {
    const char* device;
    const char* repaired;
    const char* says;
  };
  for (const auto& [device, repaired, says] : std::vector<Damage>{
           {"grid {import_price {values: [3, 1]} export_price {values: 2}}",
            "grid {import_price {values: [3, 1]} export_price {values: [2, 1]}}",
            "counts as equal"},
           {"grid {import_price {values: 1} export_price {values: inf}}",
            "grid {import_price {values: 1} export_price {values: [1, 1]}}", "counts as equal"},
           {"generator {max {values: 2} ramp_down: 1 initial: 9}",
            "generator {max {values: 2} ramp_down: 1 initial: 3}", "its next step is larger"},
           {"battery {initial: 1} fallback {values: 1}", "battery {initial: 1}", "its fallback"},
           {"generator {max {values: 2} ramp_down: 1 initial: 9} fallback {values: 1}",
            "generator {max {values: 2} ramp_down: 1 initial: 3}",
            "they allow; it cannot follow"}}) {
    v1::Agent agent = AgentFromText(device);
    std::string repairs;
    EXPECT_TRUE(Repair(kTwoHours, agent, repairs).ok()) << device;
    EXPECT_THAT(agent, IsAgent(repaired));
    EXPECT_THAT(repairs, HasSubstr(says));
  }
}

TEST(DeviceKinds, RepairLeavesAnyOtherFaultAlone) {
  std::vector<v1::Agent> agents = EmptyDevices();
  for (const char* text :
       {"grid {import_price {values: 1} export_price {values: 2} max_export {values: 0}}",
        "grid {import_price {values: 1} export_price {values: 2} peak_price: -1}",
        "generator {min {values: 3} max {values: 2} ramp_down: 1 initial: 9}",
        "generator {max {values: 2} ramp_down: 1 initial: inf}",
        "battery {initial: 2 capacity: 1} fallback {values: 9}"}) {
    agents.push_back(AgentFromText(text));
  }
  for (const v1::Agent& before : agents) {
    v1::Agent agent = before;
    std::string repairs;
    EXPECT_EQ(Repair(kTwoHours, agent, repairs), MakeDevice(before, kTwoHours).status());
    EXPECT_EQ(agent.ShortDebugString(), before.ShortDebugString());
    EXPECT_EQ(repairs, "");
  }
}

TEST(DeviceKinds, APinnedDeviceKeepsItsWeight) {
  v1::Agent agent = AgentFromText("share {weight: -2} fallback {values: 3}");
  PinToFallback(agent);
  EXPECT_THAT(agent,
              IsAgent("share {min {values: 3} max {values: 3} weight: -2} fallback {values: 3}"));
}

TEST(DeviceKinds, OnlyLimitsAndACostAreAPlainCurve) {
  for (const v1::Agent& agent : EmptyDevices()) {
    if (!KindOf(agent).IsPlainCurve(agent)) continue;
    EXPECT_EQ(MakeDevice(agent, kTwoHours).value().coupling, nullptr) << KindName(agent);
  }
  const v1::Agent plain = AgentFromText("generator {initial: 1}");
  EXPECT_TRUE(KindOf(plain).IsPlainCurve(plain));
  EXPECT_FALSE(KindOf(plain).IsPlainCurve(AgentFromText("generator {ramp_up: 1}")));
}

}  // namespace
}  // namespace evenkeel::devices
