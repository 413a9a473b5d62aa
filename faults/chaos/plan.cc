#include "faults/chaos/plan.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "faults/chaos/testbed.h"
#include "faults/plan/fault_plan.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

using v1::Fault;

// This is far more than a random plan has in a second. The surplus is cut off afterwards.
constexpr int kMostFaultsASecond = 10;

// Returns what is missing to inject this kind, or an empty string if nothing is.
std::string Lack(Fault::Kind kind, Backend backend) {
  switch (kind) {
    case Fault::KIND_PARTITION:
    case Fault::KIND_ONE_WAY:
    case Fault::KIND_LOSS:
      return backend == Backend::kContainers ? "" : "containers: add --compose, or use `simulate`";
    case Fault::KIND_MOVE:
      return backend == Backend::kProcesses ? ""
                                            : "processes: leave out --compose, or use `simulate`";
    case Fault::KIND_REPEAT:
    case Fault::KIND_DELAY:
    case Fault::KIND_DRIFT:
      return "a simulated network and clock: use `simulate`";
    default:
      return "";
  }
}

absl::Status CheckKind(Fault::Kind kind, Backend backend, const std::string& place) {
  const std::string lack = Lack(kind, backend);
  if (lack.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(place, ": ", faults::KindName(kind), " needs ", lack));
}

absl::StatusOr<std::vector<Fault::Kind>> ChooseKinds(const PlanRequest& request, Backend backend) {
  if (request.kinds.empty() && request.seconds) return std::vector{Fault::KIND_KILL};
  std::vector<std::string> known;
  std::vector<Fault::Kind> kinds;
  for (int number = Fault::KIND_KILL; number <= Fault::Kind_MAX; ++number) {
    const auto kind = static_cast<Fault::Kind>(number);
    known.push_back(faults::KindName(kind));
    if (request.kinds.empty() && Lack(kind, backend).empty()) kinds.push_back(kind);
  }
  for (const std::string& name : request.kinds) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) {
      return absl::InvalidArgumentError("--kinds: " + UnknownWord("kind", name, known));
    }
    kinds.push_back(static_cast<Fault::Kind>(Fault::KIND_KILL + (found - known.begin())));
    EK_RETURN_IF_ERROR(CheckKind(kinds.back(), backend, "--kinds"));
  }
  return kinds;
}

std::set<std::string> AgentsHit(const Fault& fault, const launch::Layout& layout) {
  std::set<std::string> agents;
  for (const launch::HostLayout& host : layout.hosts) {
    if (Targets(fault, host.agents)) agents.insert(host.agents.begin(), host.agents.end());
  }
  return agents;
}

// Returns the agents that are hit by those faults of this kind that have no end.
std::set<std::string> AgentsHitForGood(const v1::FaultPlan& plan, const launch::Layout& layout,
                                       Fault::Kind kind) {
  std::set<std::string> agents;
  for (const Fault& fault : plan.faults()) {
    if (fault.kind() == kind && !fault.has_duration()) agents.merge(AgentsHit(fault, layout));
  }
  return agents;
}

}  // namespace

absl::StatusOr<v1::FaultPlan> DrawPlan(const PlanRequest& request, const launch::Layout& layout,
                                       Backend backend) {
  faults::FaultDistribution distribution{.count = request.count};
  EK_ASSIGN_OR_RETURN(distribution.kinds, ChooseKinds(request, backend));
  if (request.seconds)
    distribution.count = static_cast<int>(*request.seconds + 1) * kMostFaultsASecond;
  // A fault hits a whole process, so one agent stands for each.
  std::vector<std::string> agents;
  agents.reserve(layout.hosts.size());
  for (const launch::HostLayout& host : layout.hosts) agents.push_back(host.agents.front());
  // The seed is scrambled first, since neighbouring seeds would share all but a few of their draws.
  math::Random random(math::Random(request.seed).Bits());
  v1::FaultPlan plan = faults::RandomPlan(distribution, agents, random);
  if (request.seconds) {
    auto& faults = *plan.mutable_faults();
    const auto late = [&](const Fault& fault) { return fault.at() > *request.seconds; };
    faults.erase(std::remove_if(faults.begin(), faults.end(), late), faults.end());
  }
  return plan;
}

absl::Status CheckRunnable(const v1::FaultPlan& plan, const launch::Layout& layout,
                           Backend backend) {
  v1::FaultPlan widened = plan;
  int number = 0;
  for (Fault& fault : *widened.mutable_faults()) {
    EK_RETURN_IF_ERROR(CheckKind(fault.kind(), backend, absl::StrCat("fault ", ++number)));
    if (fault.kind() != Fault::KIND_JOIN && fault.kind() != Fault::KIND_RELEASE) continue;
    const std::set<std::string> hit = AgentsHit(fault, layout);
    fault.mutable_agents()->Assign(hit.begin(), hit.end());
  }
  std::vector<std::string> agents;
  for (const launch::HostLayout& host : layout.hosts) {
    agents.insert(agents.end(), host.agents.begin(), host.agents.end());
  }
  absl::Status status = faults::CheckPlan(widened, agents);
  if (status.ok() || layout.hosts.size() == agents.size()) return status;
  return absl::InvalidArgumentError(absl::StrCat(
      status.message(), " (a fault takes all the agents of a process; see --processes)"));
}

void RemoveJoinersFromRoster(const v1::FaultPlan& plan, launch::Layout& layout) {
  const std::set<std::string> joiners = AgentsHitForGood(plan, layout, Fault::KIND_JOIN);
  v1::Scenario& roster = layout.roster;
  auto& agents = *roster.mutable_agents();
  const auto joins = [&](const v1::Agent& agent) { return joiners.contains(agent.name()); };
  agents.erase(std::remove_if(agents.begin(), agents.end(), joins), agents.end());
  if (roster.topology().edges().empty()) return;
  // A roster's edges may name only its own agents, so the coordinator will choose the joiners'
  // neighbours.
  auto& edges = *roster.mutable_topology()->mutable_edges();
  const auto loose = [&](const v1::Edge& edge) {
    return joiners.contains(edge.a()) || joiners.contains(edge.b());
  };
  edges.erase(std::remove_if(edges.begin(), edges.end(), loose), edges.end());
}

std::set<std::string> Leavers(const v1::FaultPlan& plan, const launch::Layout& layout) {
  return AgentsHitForGood(plan, layout, Fault::KIND_RELEASE);
}

}  // namespace evenkeel::chaos
