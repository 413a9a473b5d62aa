#include "agent/service/agent_node.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "agent/service/agent_service.h"
#include "agent/team/team_agent.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {
namespace {

// The agents whose devices are in the store. A damaged record is skipped.
std::vector<v1::Agent> StoredAgents(const storage::Contents& contents) {
  std::vector<v1::Agent> agents;
  for (const auto& [owner, records] : contents) {
    const auto device = records.find(runtime::kDeviceKey);
    v1::Agent agent;
    if (device != records.end() && agent.ParseFromString(device->second) && agent.name() == owner) {
      agents.push_back(std::move(agent));
    }
  }
  return agents;
}

std::vector<std::string> NamesOf(const std::vector<v1::Agent>& agents) {
  std::vector<std::string> names(agents.size());
  std::ranges::transform(agents, names.begin(), [](const v1::Agent& one) { return one.name(); });
  return names;
}

// Returns those of `names` that are not among `others`.
std::vector<std::string> Without(std::vector<std::string> names,
                                 const std::vector<std::string>& others) {
  const std::set<std::string> known(others.begin(), others.end());
  std::erase_if(names, [&](const std::string& name) { return known.contains(name); });
  return names;
}

absl::Status CheckCertificate(const net::Security& security,
                              const std::vector<std::string>& names) {
  const net::Identity own = security.OwnIdentity();
  for (const std::string& name : names) {
    if (own.MaySpeakFor(name)) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("the certificate in --tls is not for agent ", Quoted(name),
                     "; give that agent's folder from `evenkeel certs`"));
  }
  return absl::OkStatus();
}

v1::CurrentHorizon HorizonOf(const AgentMachine& agent) {
  const v1::Terms& terms = agent.terms();
  v1::CurrentHorizon current;
  current.set_period(agent.first_period());
  current.set_periods(terms.periods());
  current.set_period_hours(terms.period_hours());
  const scenario::Timetable timetable(terms);
  if (!timetable.rolls()) return current;
  current.set_start(timetable.Text(static_cast<double>(agent.first_period())));
  current.set_timezone(terms.calendar().timezone());
  current.set_speed(terms.calendar().speed());
  return current;
}

}  // namespace

absl::StatusOr<std::unique_ptr<AgentNode>> AgentNode::Start(AgentNodeOptions options) {
  std::unique_ptr<AgentNode> node(new AgentNode(std::move(options)));
  EK_RETURN_IF_ERROR(node->StartAgents());
  return node;
}

AgentNode::AgentNode(AgentNodeOptions options)
    : net::ServiceNode(net::Traffic::kPeerMessages, options.log),
      options_(std::move(options)),
      outbound_(options_.coordinator, options_.security, loop(), log()) {}

AgentNode::~AgentNode() { Stop(); }

absl::Status AgentNode::StartAgents() {
  net::Address advertised = options_.advertise.value_or(options_.listen);
  if (net::IsWildcard(advertised)) {
    return absl::InvalidArgumentError(
        absl::StrCat("neighbours cannot reach this process at ", advertised.ToString(),
                     "; give the address that they are to use with --advertise HOST:PORT"));
  }
  EK_ASSIGN_OR_RETURN(store_,
                      storage::SqliteStore::Open(options_.state, [this](const std::string& text) {
                        log().Write(runtime::Level::kError, text);
                      }));
  storage::Contents contents = store_->TakeContents();
  EK_ASSIGN_OR_RETURN(std::vector<v1::Agent> agents, ChooseAgents(contents));
  const std::vector<std::string> names = NamesOf(agents);
  EK_RETURN_IF_ERROR(CheckCertificate(options_.security, names));
  for (const std::string& idle : Without(NamesOf(StoredAgents(contents)), names)) {
    Log({runtime::Level::kWarning, idle,
         "is in the store but is not hosted now. Its records stay, and so does its holding until "
         "it is released"});
  }

  EK_RETURN_IF_ERROR(StartServers(names));
  // The port is known only now that the server listens.
  if (advertised.port == 0) advertised.port = address().port;
  std::vector<std::unique_ptr<runtime::Machine>> machines;
  for (v1::Agent& agent : agents) {
    const runtime::Records& records = contents[agent.name()];
    if (options_.kind != nullptr) {
      const auto named = [&](const problems::Part& part) {
        return part.agent.name() == agent.name();
      };
      machines.push_back(MakeTeamAgent({options_.kind, *std::ranges::find_if(options_.parts, named),
                                        advertised.ToString(), net::Entropy()},
                                       records));
      continue;
    }
    std::unique_ptr<AgentMachine> machine = MakeAgent(
        {std::move(agent), advertised.ToString(), net::Entropy(), net::WallClock(), options_.start},
        records, net::Uptime());
    machines_[machine->name()] = machine.get();
    machines.push_back(std::move(machine));
  }
  Run(std::move(machines), *store_, [this](runtime::Time now) { return outbound_.Maintain(now); });
  return absl::OkStatus();
}

absl::Status AgentNode::StartServers(const std::vector<std::string>& names) {
  net::DeviceCalls::Hooks hooks = AgentHooks(names, broker_);
  if (options_.kind == nullptr) {
    hooks.update = std::bind_front(&AgentNode::Update, this);
    hooks.horizon = std::bind_front(&AgentNode::GetHorizon, this);
  }
  const net::DeviceCalls calls(std::move(hooks));
  EK_RETURN_IF_ERROR(
      Listen(options_.listen, options_.security, MakeAgentService(calls, inbound())));
  if (!options_.http) return absl::OkStatus();
  return ListenHttp(*options_.http, options_.security, calls.Routes());
}

absl::StatusOr<v1::UpdateResponse> AgentNode::Update(const v1::UpdateRequest& request) {
  if (request.has_total()) {
    return absl::InvalidArgumentError("total: only the coordinator takes an update of it");
  }
  const std::string& name = request.agent().name();
  return TakeUpdate(name,
                    [&](runtime::Time now) { return machines_.at(name)->Update(request, now); });
}

absl::StatusOr<v1::CurrentHorizon> AgentNode::GetHorizon() {
  absl::StatusOr<v1::CurrentHorizon> horizon =
      absl::UnavailableError("no agent of the process has joined yet");
  EK_RETURN_IF_ERROR(loop().Call([&](runtime::Time /*now*/) {
    for (const auto& [name, machine] : machines_) {
      // An agent that has not joined has no terms. All others have the same horizon.
      if (machine->terms().periods() == 0) continue;
      horizon = HorizonOf(*machine);
      return;
    }
  }));
  return horizon;
}

absl::StatusOr<std::vector<v1::Agent>> AgentNode::ChooseAgents(const storage::Contents& contents) {
  if (contents.contains(runtime::kCoordinator)) {
    return absl::InvalidArgumentError(absl::StrCat(
        options_.state, " holds a coordinator's store; give the agents a folder of their own"));
  }
  for (const auto& [owner, records] : contents) {
    // Only an allocation's agent stores a device, and only a team's agent stores its team.
    if (!records.contains(options_.kind != nullptr ? runtime::kDeviceKey : runtime::kTeamKey))
      continue;
    const bool fileless = options_.kind == nullptr && options_.agents.empty();
    return absl::InvalidArgumentError(absl::StrCat(
        options_.state, fileless ? " holds no data of its agents; give their file again"
                                 : " holds the store of another kind of problem; give this one a "
                                   "folder of its own"));
  }
  for (const problems::Part& part : options_.parts) {
    options_.agents.emplace_back().set_name(part.agent.name());
  }
  const bool stored = options_.agents.empty();
  std::vector<v1::Agent> agents = stored ? StoredAgents(contents) : std::move(options_.agents);
  if (agents.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the store in ", options_.state, " holds no agent; give a file of devices"));
  }
  if (options_.names.empty()) return agents;
  if (const auto unknown = Without(options_.names, NamesOf(agents)); !unknown.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("--name: there is no agent ", Quoted(unknown[0]),
                                                   " in the ", stored ? "store" : "file"));
  }
  const std::set<std::string> chosen(options_.names.begin(), options_.names.end());
  std::erase_if(agents, [&](const v1::Agent& agent) { return !chosen.contains(agent.name()); });
  return agents;
}

absl::Status AgentNode::AddMetrics(net::Metrics& metrics) {
  bool added = false;
  absl::Status store = loop().Call([&](runtime::Time /*now*/) {
    meter_.AddTo(metrics);
    added = true;
  });
  // A store that fails is news for the metrics, and no reason to withhold them.
  return added ? absl::OkStatus() : store;
}

void AgentNode::Publish(const runtime::Publication& publication) {
  if (unpublished_) return;
  const runtime::Time now = net::Uptime();
  runtime::Publication stamped = publication;
  stamped.setpoint.set_uptime(runtime::ToSeconds(now));
  broker_.Publish(stamped);
  meter_.Published(stamped.setpoint);
  if (!options_.on_setpoint) return;
  const absl::Status status = options_.on_setpoint(SetpointForReader(stamped, now));
  unpublished_ = !status.ok();
  if (unpublished_) loop().Fail(status);
}

void AgentNode::Send(std::vector<runtime::Outgoing>& sends) {
  // A device that has missed a lower setpoint still uses what these would give away.
  if (unpublished_) return;
  meter_.Sent(sends.size());
  outbound_.Send(sends, net::Uptime());
}

}  // namespace evenkeel::agent
