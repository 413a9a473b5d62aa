// A whole cluster under simulated time: the production machines, each in its Host, on simulated
// processes and a simulated network. One seed decides everything.

#ifndef EVENKEEL_FAULTS_SIM_WORLD_H_
#define EVENKEEL_FAULTS_SIM_WORLD_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "agent/make_agent.h"
#include "coordinator/coordinator.h"
#include "faults/sim/checker.h"
#include "faults/sim/network.h"
#include "faults/sim/node.h"
#include "faults/sim/team_checker.h"

namespace evenkeel::sim {

using AgentFactory = std::function<std::unique_ptr<runtime::Machine>(
    agent::AgentOptions, const runtime::Records&, runtime::Time)>;

struct WorldOptions {
  uint64_t seed = 1;
  // The agents of each process. Default: one each.
  std::vector<std::vector<std::string>> processes;
  // These are not on the roster.
  std::vector<std::string> joiners;
  // If set, the horizon rolls, and a period lasts this long.
  std::optional<double> period_seconds;
  // Tests plant bugs here.
  AgentFactory make_agent = agent::MakeAgent;
  // For an input that a team serves. It must outlive the world.
  const TeamTrial* team = nullptr;
  // If set, it may change each message as that arrives.
  std::function<void(v1::Envelope&)> on_arrival;
  // If set, it is given a line for each thing that happens.
  std::function<void(const std::string&)> trace;
};

class World final : private SimulatedNode::Surroundings {
 public:
  // `input` is a Reading::kCluster. It and `results` must outlive the world. No process runs yet.
  World(const problems::Input& input, faults::ResultAudit& results, WorldOptions options);

  runtime::Time now() const { return now_; }
  math::Random& random() { return random_; }
  Network& network() { return network_; }
  Checker& referee() { return referee_; }
  // None for an allocation.
  const std::optional<TeamChecker>& team() const { return team_; }
  // In a team, each message of its work counts as one.
  int64_t gifts() const { return team_ ? work_sent_ : referee_.ledger().gifts(); }
  int64_t events() const { return events_; }
  void Trace(const std::string& line) const;

  // The coordinator's comes first.
  std::deque<SimulatedNode>& nodes() { return nodes_; }
  SimulatedNode& NodeOf(const std::string& name) { return nodes_[node_of_.at(name)]; }
  // What the coordinator reads when it starts.
  problems::Input& roster() { return roster_; }

  // Start and Kill do nothing where the process is up, or down, already.
  void Start(SimulatedNode& node);
  void Kill(SimulatedNode& node);
  void WipeDisk(SimulatedNode& node);
  // After a pause or a change of its clock.
  void Resume(SimulatedNode& node);

  // None while the coordinator is down or cannot answer.
  std::optional<v1::ClusterStatus> Status();
  absl::StatusOr<v1::ReleaseResponse> Release(const std::vector<std::string>& agents);
  // Straight to its agent, or through the coordinator. `done` may be called at once, later or, if
  // the coordinator dies, never.
  void Update(const v1::UpdateRequest& request, bool direct,
              const coordinator::Coordinator::Answered& done = nullptr);

  void After(runtime::Duration wait, std::function<void()> action);
  // Just after the next event in which an agent gives, or after `longest`.
  void AfterNextGift(runtime::Duration longest, std::function<void()> action);
  // Stops early at a broken promise.
  void RunFor(runtime::Duration duration);

 private:
  // A timer, if it has neither a message nor an action.
  struct Event {
    runtime::Time at;
    uint64_t order = 0;
    int node = 0;
    std::unique_ptr<runtime::Outgoing> message;
    std::unique_ptr<std::function<void()>> action;
  };
  struct Life {
    runtime::Time wake = runtime::kNever;
    runtime::Time died = runtime::kNever;
    // What came during a pause.
    std::vector<std::unique_ptr<runtime::Outgoing>> backlog;
  };

  void Stored(const runtime::Record& write) override {
    team_ ? team_->Stored(write) : referee_.Stored(write);
  }
  void Published(const v1::Setpoint& setpoint) override;
  void Sent(const SimulatedNode& node, runtime::Outgoing outgoing) override;
  void Logged(const runtime::LogLine& line) override;

  void Schedule(Event event);
  void Dispatch(Event event);
  void Deliver(SimulatedNode& node, std::unique_ptr<runtime::Outgoing> message);
  void Run(SimulatedNode& node);
  void AnnounceDeath(const SimulatedNode& node);
  static bool Answers(SimulatedNode& node);
  bool CoordinatorAnswers() { return Answers(nodes_.front()); }
  // Whether the report may have completed a proof.
  bool IsNews(const v1::Envelope& envelope);

  problems::Input roster_;
  WorldOptions options_;
  math::Random random_;
  Network network_;
  Checker referee_;
  std::optional<TeamChecker> team_;
  std::deque<SimulatedNode> nodes_;
  std::vector<Life> lives_;
  absl::flat_hash_map<std::string, int> node_of_;
  absl::flat_hash_map<std::string, const v1::Agent*> agents_;
  coordinator::Coordinator* coordinator_ = nullptr;
  // Of their processes' current or last lives. Null for one that takes no updates.
  absl::flat_hash_map<std::string, agent::AgentMachine*> machines_;
  absl::flat_hash_map<std::string, size_t> last_reports_;

  runtime::Time now_{0};
  // A heap.
  std::vector<Event> queue_;
  std::vector<std::function<void()>> ambushes_;
  uint64_t scheduled_ = 0;
  int64_t events_ = 0;
  int64_t work_sent_ = 0;
  // Messages under way that belong to a trade, a clearing or a payment.
  int64_t dealings_ = 0;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_WORLD_H_
