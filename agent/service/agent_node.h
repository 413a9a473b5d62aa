// An agent process. It hosts the state machines of one or many agents, and gives them what they
// lack: a store, streams to their neighbours and the coordinator, and a server.
//
// The machines run on one thread, the loop's. Calls arrive on the server's threads, and hand their
// work to the loop.

#ifndef EVENKEEL_AGENT_SERVICE_AGENT_NODE_H_
#define EVENKEEL_AGENT_SERVICE_AGENT_NODE_H_

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "agent/make_agent.h"
#include "agent/service/agent_meter.h"
#include "agent/service/setpoint_broker.h"
#include "evenkeel/v1/scenario.pb.h"
#include "problems/team/team_kind.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/outbound.h"
#include "runtime/net/service_node.h"
#include "runtime/storage/sqlite_store.h"

namespace evenkeel::agent {

struct AgentNodeOptions {
  // The agents with their devices. Default: those in the store.
  std::vector<v1::Agent> agents;
  // In a team, these two stand in for `agents`. The parts must have their data loaded.
  const problems::TeamKind* kind = nullptr;
  std::vector<problems::Part> parts;
  // Which of the agents to host. Default: all.
  std::vector<std::string> names;
  // The store's folder.
  std::string state;
  net::Address coordinator;
  net::Address listen = {.host = "127.0.0.1"};
  // Where neighbours reach it. Default: where it listens, which is also what port 0 stands for.
  std::optional<net::Address> advertise;
  net::Security security;
  net::LogSink log;
  // Is given every setpoint, before anything that follows from it is sent. An error is fatal.
  std::function<absl::Status(const v1::Setpoint&)> on_setpoint;
  // Where it serves HTTP, if anywhere.
  std::optional<net::Address> http;
  // As in AgentOptions.
  std::optional<int64_t> start;
};

class AgentNode : public net::ServiceNode {
 public:
  // Opens the store, listens, and runs the agents until the node is stopped or destroyed.
  static absl::StatusOr<std::unique_ptr<AgentNode>> Start(AgentNodeOptions options);
  ~AgentNode() override;

 private:
  explicit AgentNode(AgentNodeOptions options);

  absl::Status StartAgents();
  // The agents to host, from the options or else from the store. InvalidArgument if the store is of
  // another kind of process.
  absl::StatusOr<std::vector<v1::Agent>> ChooseAgents(const storage::Contents& contents);
  absl::Status StartServers(const std::vector<std::string>& names);

  // Both wait for the loop's thread, so they may be called on any thread but that one.
  absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request);
  absl::StatusOr<v1::CurrentHorizon> GetHorizon();

  absl::Status AddMetrics(net::Metrics& metrics) override;
  void Publish(const runtime::Publication& publication) override;
  void Send(std::vector<runtime::Outgoing>& sends) override;

  AgentNodeOptions options_;
  std::unique_ptr<storage::SqliteStore> store_;
  // The host owns the machines. Once the loop runs, only its thread may use them. Empty in a team.
  std::map<std::string, AgentMachine*> machines_;
  SetpointBroker broker_;
  // Only the loop's thread may use the meter.
  AgentMeter meter_;
  net::Outbound outbound_;
  // Whether a setpoint has failed to reach `on_setpoint`. Nothing is published or sent after that.
  bool unpublished_ = false;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_AGENT_NODE_H_
