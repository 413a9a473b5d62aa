// A deterministic discrete-event simulation of a whole cluster. The production machines run in
// production Hosts, on simulated processes (faults/sim/node.h) joined by a simulated network
// (faults/sim/network.h), while a Checker watches. Time jumps from one event to the next, and every
// random choice comes from one seed.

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
  // The names of the agents in each process. By default each agent has a process of its own.
  std::vector<std::vector<std::string>> processes;
  // The agents that join later, and so are not on the coordinator's roster.
  std::vector<std::string> joiners;
  // If set, the horizon rolls, and a period lasts this many simulated seconds.
  std::optional<double> period_seconds;
  // Tests replace it to plant bugs in the agents.
  AgentFactory make_agent = agent::MakeAgent;
  // It is set if the input is for a team, and must then outlive the World.
  const TeamTrial* team = nullptr;
  // If set, it may change each message as that arrives.
  std::function<void(v1::Envelope&)> on_arrival;
  // If set, it is given a line for each thing that happens.
  std::function<void(const std::string&)> trace;
};

class World final : private SimulatedNode::Observer {
 public:
  // `input` must have been read as Reading::kCluster. It and `results` must outlive the World. No
  // process runs until Start is called for it.
  World(const problems::Input& input, faults::ResultAudit& results, WorldOptions options);

  runtime::Time now() const { return now_; }
  math::Random& random() { return random_; }
  Network& network() { return network_; }
  Checker& checker() { return checker_; }
  // It has a value only for a team.
  const std::optional<TeamChecker>& team() const { return team_; }
  // How many transfers agents have made. In a team, each message of its work counts as one.
  int64_t transfers() const { return team_ ? work_sent_ : checker_.ledger().transfers(); }
  int64_t events() const { return events_; }
  void Trace(const std::string& line) const;

  // The coordinator's node comes first.
  std::deque<SimulatedNode>& nodes() { return nodes_; }
  SimulatedNode& NodeOf(const std::string& name) { return nodes_[node_of_.at(name)]; }
  // The input that the coordinator reads each time that it starts.
  problems::Input& roster() { return roster_; }

  // Start does nothing if the process is already up, and Kill does nothing if it is already down.
  void Start(SimulatedNode& node);
  void Kill(SimulatedNode& node);
  void WipeDisk(SimulatedNode& node);
  // Lets the process catch up. Call it after a pause has ended or the node's clock has changed.
  void Resume(SimulatedNode& node);

  // Asks for the status, and has the checker verify it. Returns nullopt while the coordinator is
  // down, paused or unable to write.
  std::optional<v1::ClusterStatus> Status();
  absl::StatusOr<v1::ReleaseResponse> Release(const std::vector<std::string>& agents);
  // Sends an update, straight to its agent if `direct` is set, and otherwise through the
  // coordinator. `done` may be called at once, later or, if the coordinator dies, never.
  void Update(const v1::UpdateRequest& request, bool direct,
              const coordinator::Coordinator::Answered& done = nullptr);

  void After(runtime::Duration wait, std::function<void()> action);
  // Runs `action` just after the next event in which an agent gives an amount, or after `longest`
  // if that comes first.
  void AfterNextGift(runtime::Duration longest, std::function<void()> action);
  // Runs the events that fall within `duration`. It stops early at a broken promise.
  void RunFor(runtime::Duration duration);

 private:
  // The arrival of a message, a scheduled action or, if it has neither, a node's timer.
  struct Event {
    runtime::Time at;
    // Breaks ties between events of the same time, so that a run repeats exactly.
    uint64_t order = 0;
    int node = 0;
    std::unique_ptr<runtime::Outgoing> message;
    std::unique_ptr<std::function<void()>> action;
  };
  // What the World tracks about a node. It is reset when the node starts or dies.
  struct NodeState {
    runtime::Time wake = runtime::kNever;
    runtime::Time died = runtime::kNever;
    // The messages that arrived while the process was paused.
    std::vector<std::unique_ptr<runtime::Outgoing>> backlog;
  };

  void Stored(const runtime::Record& write) override {
    team_ ? team_->Stored(write) : checker_.Stored(write);
  }
  void Published(const v1::Setpoint& setpoint) override;
  void Sent(const SimulatedNode& node, runtime::Outgoing outgoing) override;
  void Logged(const runtime::LogLine& line) override;

  void Schedule(Event event);
  void Dispatch(Event event);
  void Deliver(SimulatedNode& node, std::unique_ptr<runtime::Outgoing> message);
  void Run(SimulatedNode& node);
  // Tells the other nodes that this node's streams have ended, as a closed connection would.
  void AnnounceDeath(const SimulatedNode& node);
  static bool Answers(SimulatedNode& node);
  bool CoordinatorAnswers() { return Answers(nodes_.front()); }
  // Whether this report may have completed a proof, so that the status is worth checking.
  bool IsNews(const v1::Envelope& envelope);

  problems::Input roster_;
  WorldOptions options_;
  math::Random random_;
  Network network_;
  Checker checker_;
  std::optional<TeamChecker> team_;
  std::deque<SimulatedNode> nodes_;
  std::vector<NodeState> node_states_;
  absl::flat_hash_map<std::string, int> node_of_;
  absl::flat_hash_map<std::string, const v1::Agent*> agents_;
  coordinator::Coordinator* coordinator_ = nullptr;
  // The agents' machines, which are valid only while their processes are up. An entry is null for a
  // machine that takes no updates.
  absl::flat_hash_map<std::string, agent::AgentMachine*> machines_;
  // A hash of each agent's last report, for IsNews.
  absl::flat_hash_map<std::string, size_t> last_reports_;

  runtime::Time now_{0};
  // A heap, with the earliest event at the front.
  std::vector<Event> queue_;
  std::vector<std::function<void()>> after_next_gift_;
  uint64_t scheduled_ = 0;
  int64_t events_ = 0;
  int64_t work_sent_ = 0;
  // How many messages of a trade, a clearing or a payment are in transit.
  int64_t trade_messages_ = 0;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_WORLD_H_
