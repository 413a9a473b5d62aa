// A simulated cluster that a test steers step by step. The promises are checked throughout.

#ifndef EVENKEEL_TESTS_PROTOCOL_CLUSTER_H_
#define EVENKEEL_TESTS_PROTOCOL_CLUSTER_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "faults/sim/fault_injector.h"
#include "faults/sim/world.h"

namespace evenkeel::sim {

// 10 each is best for a and b, and 20 each for c and d, at a price of 20.
inline constexpr char kFourOnALine[] = R"(
total: 60
topology: line
agents:
  - {name: a, generator: {max: 100, cost: {quadratic: 1}}}
  - {name: b, generator: {max: 100, cost: {quadratic: 1}}}
  - {name: c, generator: {max: 100, cost: {quadratic: 0.5}}}
  - {name: d, generator: {max: 100, cost: {quadratic: 0.5}}}
)";

// 10 each is best for a and b, and 20 each for c and d.
inline constexpr char kFourUnderACap[] = R"(
total: 60
sense: at_most
topology: ring
agents:
  - {name: a, fallback: 6, share: {min: 6, max: 60, cost: {log_utility: 1}}}
  - {name: b, fallback: 6, share: {min: 6, max: 60, cost: {log_utility: 1}}}
  - {name: c, fallback: 6, share: {min: 6, max: 60, cost: {log_utility: 2}}}
  - {name: d, fallback: 6, share: {min: 6, max: 60, cost: {log_utility: 2}}}
)";

problems::Input InputOf(const std::string& yaml);
// From the text format of Protocol Buffers.
v1::FaultPlan PlanOf(const std::string& text);

class TestCluster {
 public:
  explicit TestCluster(const std::string& yaml, const std::string& plan = "",
                       AgentFactory make_agent = agent::MakeAgent);
  ~TestCluster();

  World& world() { return *world_; }
  // Runs until that many seconds from the start.
  void RunTo(double seconds);
  void Restart(const std::string& name);
  // Restarts the coordinator with that total.
  void LowerTotal(double total);
  // Sends an update that is written in YAML, and runs until it is answered.
  absl::StatusOr<v1::UpdateResponse> Set(const std::string& yaml, bool direct = false);

  v1::ClusterStatus Status() { return world_->Status().value(); }
  v1::MemberStatus MemberNamed(const std::string& name);
  const v1::Setpoint& Last(const std::string& name) {
    return world_->checker().setpoints().Last(name);
  }
  std::vector<double> Published(const std::string& name) {
    return {Last(name).x().begin(), Last(name).x().end()};
  }
  // The published x of each agent in the first period, or -1 where there is none.
  std::vector<double> Setpoints();
  // How many lines of the trace hold `text`.
  int Seen(const std::string& text) const;

  // For a test that breaks a promise on purpose.
  bool expect_broken = false;

 private:
  problems::Input input_;
  v1::FaultPlan plan_;
  faults::ResultAudit results_{input_};
  std::vector<std::string> trace_;
  std::optional<World> world_;
  std::optional<FaultInjector> saboteur_;
};

// An agent whose inbound envelopes and whose effects pass through a test's hands.
struct Tap {
  std::function<void(v1::Envelope&)> inbound;
  std::function<void(runtime::Effects&, runtime::Time)> outbound;
};
std::unique_ptr<runtime::Machine> Tapped(std::unique_ptr<runtime::Machine> machine, Tap tap);

}  // namespace evenkeel::sim

#endif  // EVENKEEL_TESTS_PROTOCOL_CLUSTER_H_
