// A simulated cluster in which one message is replaced. A member that lies can break the promises,
// but no message may crash or hang its receiver.
//
// An input is a byte that picks the scenario, a byte that counts the messages, and the envelope.

#include <deque>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "faults/sim/fault_injector.h"
#include "faults/sim/simulate.h"
#include "problems/read_input.h"
#include "tests/fuzz/targets.h"
#include "tests/scratch.h"

namespace evenkeel {
namespace {

constexpr int kMessagesAfter = 60;

struct Stage {
  problems::Input input;
  sim::SimulationOptions options;
};

std::deque<Stage> MakeStages() {
  static const Scratch scratch;
  const std::string data = scratch.path() / "data";
  std::ofstream(data) << "1 1:1 2:2\n0 2:1 3:1\n1 1:1 2:1 3:2\n0 1:2\n";
  const std::string fit = "problem: fit\nl2: 0.1\nintercept: true\nagent_count: 2\ndata: " + data;
  const std::string shares = R"(
total: 9
agents:
  - {name: a, share: {min: 1, max: 8, cost: {log_utility: 1}}}
  - {name: b, share: {min: 1, max: 8, cost: {quadratic: 1, linear: -9}}}
  - {name: c, share: {min: 1, max: 8, cost: {points: [[0, 0], [2, -4], [8, -5]]}}})";
  std::deque<Stage> stages;
  for (const std::string& yaml : std::vector<std::string>{
           shares, "sense: at_most\nrelease_after: 4" + shares,
           "method: rcd\ntau: 3\nprobabilities: lipschitz" + shares,
           "{method: center-free, total: 4, agents: [{name: a, share: {cost: {quadratic: 1}}},"
           " {name: b, share: {cost: {quadratic: 3}}}]}",
           "{periods: 2, total: 3, agents: [{name: a, grid: {import_price: [1, 3]}},"
           " {name: b, battery: {capacity: 2, initial: 0}}]}",
           fit, fit + "\nmethod: prcd", fit + "\nsplit: rows",
           fit + "\nsplit: rows\nmethod: averaging-async", fit + "\nsplit: rows\nmethod: pscd-star",
           "{problem: network, agent_count: 2, links: [{name: l, capacity: 3}, {name: m, capacity: "
           "2}],"
           " flows: [{name: f, route: [l, m], cost: {log_utility: 1}},"
           " {name: g, route: [l], cost: {log_utility: 2}}]}",
           "{problem: projection, method: rcd, point: [3, 3], agents: [{name: a, ball: {center: "
           "[0, 0],"
           " radius: 2}}, {name: b, halfspace: {normal: [1, 0], offset: 1}}]}"}) {
    Stage& stage = stages.emplace_back();
    stage.input = problems::ParseScenario(yaml, "stage", problems::Reading::kCluster).value();
    if (const problems::TeamKind* kind = problems::TeamKindOf(stage.input.scenario)) {
      stage.options.team = sim::TeamTrial::Make(*kind, stage.input).value();
    }
  }
  return stages;
}

const std::deque<Stage>& Stages() {
  static const std::deque<Stage> stages = MakeStages();
  return stages;
}

// Runs until `last` messages have arrived, or a promise is broken.
void Play(const Stage& stage, int last, const std::function<void(int, v1::Envelope&)>& on_message) {
  const v1::FaultPlan plan;
  sim::WorldOptions options =
      sim::OptionsFor(plan, sim::AgentNames(stage.input, stage.options), false);
  options.team = stage.options.team.get();
  int count = 0;
  options.on_arrival = [&](v1::Envelope& envelope) { on_message(count++, envelope); };
  faults::ResultAudit results(stage.input);
  sim::World world(stage.input, results, std::move(options));
  const sim::FaultInjector saboteur(world, plan);
  world.checker().FaultsBegan();
  while (count < last && world.now() < runtime::FromSeconds(30) && world.checker().verdict().ok()) {
    world.RunFor(runtime::FromSeconds(0.005));
  }
  world.Status();
}

bool Replaces(const std::string& bytes) {
  v1::Envelope forged;
#if GOOGLE_PROTOBUF_VERSION < 4022000
  const google::protobuf::LogSilencer about_bad_text;
#endif
  if (bytes.size() < 2 || !forged.ParseFromString(bytes.substr(2))) return false;
  const int target = static_cast<uint8_t>(bytes[1]);
  bool replaced = false;
  const Stage& stage = Stages()[static_cast<uint8_t>(bytes[0]) % Stages().size()];
  Play(stage, target + kMessagesAfter, [&](int count, v1::Envelope& envelope) {
    // A stream's gate has checked these three.
    replaced =
        replaced || (count == target && forged.from() == envelope.from() &&
                     forged.to() == envelope.to() && forged.body_case() == envelope.body_case());
    if (replaced && count == target) envelope = forged;
  });
  return replaced;
}

std::vector<std::string> RealMessages() {
  constexpr int kFirstMessages = 120;
  std::vector<std::string> seeds;
  for (size_t index = 0; index < Stages().size(); ++index) {
    Play(Stages()[index], kFirstMessages, [&](int count, const v1::Envelope& envelope) {
      if (count >= kFirstMessages) return;
      seeds.push_back(std::string{static_cast<char>(index), static_cast<char>(count)} +
                      envelope.SerializeAsString());
    });
  }
  return seeds;
}

}  // namespace

FuzzTarget MessageTarget() { return {"messages", Replaces, RealMessages}; }

}  // namespace evenkeel
