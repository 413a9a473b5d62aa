// The simulator's physics of devices: it has to refuse impossible plans, and to agree with the
// product about possible ones.

#include "faults/audits/device_audit.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "google/protobuf/text_format.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::faults {
namespace {

v1::Agent AuditedAgent(const std::string& text) {
  v1::Agent agent;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &agent)) << text;
  return agent;
}

TEST(DeviceAudits, RefuseAPlanThatTheDeviceCannotFollow) {
  struct Plans {
    const char* device;
    std::vector<double> possible;
    std::vector<double> impossible;
  };
  const math::Market market = {.periods = 2};
  for (const auto& [text, possible, impossible] : std::vector<Plans>{
           {"renewable {available {values: 2}}", {2, 0}, {2, 3}},
           {"generator {max {values: 9} ramp_up: 1}", {3, 4}, {3, 5}},
           {"battery {initial: 3}", {2, 1}, {2, 2}},
           {"battery {initial: 3 capacity: 4 charge_efficiency: 0.5}", {-1, -1}, {-1, -2}},
           {"deferrable {energy: 4 delivered: 1}", {-2, -1}, {-2, -2}}}) {
    const v1::Agent agent = AuditedAgent(text);
    const math::Device device = devices::MakeDevice(agent, market).value();
    EXPECT_TRUE(CanFollow(agent, device, market, possible)) << text;
    EXPECT_FALSE(CanFollow(agent, device, market, impossible)) << text;
  }
}

TEST(DeviceAudits, RefuseACouplingThatTheyDoNotKnow) {
  const math::Market market = {.periods = 2};
  const math::Device battery =
      devices::MakeDevice(AuditedAgent("battery {initial: 3}"), market).value();
  const std::vector<double> off = {0, 0};
  EXPECT_TRUE(CanFollow(AuditedAgent("battery {}"), battery, market, off));
  for (const std::string kind :
       {"generator", "share", "load", "renewable", "grid", "deferrable", "thermal", "relay"}) {
    EXPECT_FALSE(CanFollow(AuditedAgent(kind + " {}"), battery, market, off)) << kind;
  }
}

// A valid device of each kind, with its state in use if it can have one. A new kind needs a line.
std::vector<v1::Agent> SampleOfEachKind() {
  std::vector<v1::Agent> agents;
  for (const char* text :
       {"generator {max {values: 9} ramp_up: 1}", "share {}", "relay {}",
        "load {demand {values: 2}}", "renewable {available {values: 2}}",
        "grid {import_price {values: 1} peak_price: 1 initial_peak: 1}",
        "battery {initial: 3 charge_efficiency: 0.9}", "deferrable {energy: 9 delivered: 1}",
        "thermal {initial: 20 ambient {values: 5} leak: 0.1 gain: 2}"}) {
    agents.push_back(AuditedAgent(text));
  }
  return agents;
}

TEST(DeviceAudits, HaveASampleOfEachKind) {
  std::set<int> sampled;
  for (const v1::Agent& agent : SampleOfEachKind()) sampled.insert(agent.device_case());
  for (int index = 0; index < devices::DeviceOneof().field_count(); ++index) {
    const auto* kind = devices::DeviceOneof().field(index);
    EXPECT_TRUE(sampled.contains(kind->number())) << "SampleOfEachKind lacks " << kind->name();
  }
}

TEST(DeviceAudits, AgreeWithTheKindsOnTheNextState) {
  const math::Market market = {.periods = 1, .period_hours = 0.25};
  for (const v1::Agent& agent : SampleOfEachKind()) {
    const math::Device device = devices::MakeDevice(agent, market).value();
    for (const double wanted : {-2.0, 2.0}) {
      SCOPED_TRACE(agent.ShortDebugString());
      const double x = std::clamp(wanted, device.curves[0].min, device.curves[0].max);
      v1::Agent changes;
      devices::KindOf(agent).CarryForward(agent, market, x, 1, changes);
      const std::optional<double> expected =
          AuditOf(agent).NextState(agent, device, market.period_hours, x);
      ASSERT_EQ(expected.has_value(), changes.ByteSizeLong() > 0);
      if (!expected) continue;
      EXPECT_NEAR(AuditOf(agent).StoredState(changes), *expected, 1e-12);
    }
  }
}

// Otherwise no update could bring the device back once `stale_after` has passed.
TEST(DeviceAudits, AnUpdateOfTheCarriedStateIsAMeasurement) {
  for (const v1::Agent& agent : SampleOfEachKind()) {
    const devices::Kind& kind = devices::KindOf(agent);
    v1::Agent state;
    kind.CarryForward(agent, {.periods = 1}, 0, 1, state);
    const bool carries = state.ByteSizeLong() > 0;
    EXPECT_TRUE(carries || !kind.HasState(agent)) << agent.ShortDebugString();
    EXPECT_EQ(kind.IsMeasurement(state), carries) << agent.ShortDebugString();
    EXPECT_EQ(kind.RenewsState(state), carries) << agent.ShortDebugString();
  }
}

}  // namespace
}  // namespace evenkeel::faults
