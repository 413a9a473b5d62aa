// The state machine of an agent in a team, which is a cluster without a ledger: a fit, a network or
// a projection. The agent checks in with the coordinator, learns where the other agents are, and
// carries messages. The mathematics is left to a problems::Worker, which is made anew for each
// epoch (see problems/team/worker.h).

#ifndef EVENKEEL_AGENT_TEAM_TEAM_AGENT_H_
#define EVENKEEL_AGENT_TEAM_TEAM_AGENT_H_

#include <cstdint>
#include <memory>
#include <string>

#include "problems/team/team_kind.h"
#include "runtime/machine/machine.h"

namespace evenkeel::agent {

struct TeamAgentOptions {
  const problems::TeamKind* kind = nullptr;
  // The agent's share of the problem, with its data loaded.
  problems::Part part;
  // Both are as in AgentOptions.
  std::string address;
  uint64_t entropy = 0;
};

// The agent's worker starts, or resumes from `records`, once the coordinator has sent the team's
// configuration.
std::unique_ptr<runtime::Machine> MakeTeamAgent(TeamAgentOptions options,
                                                const runtime::Records& records);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TEAM_TEAM_AGENT_H_
