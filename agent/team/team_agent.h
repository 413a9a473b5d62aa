// Makes the state machine of an agent in a team.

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
  // Loaded.
  problems::Part part;
  // As in AgentOptions.
  std::string address;
  uint64_t entropy = 0;
};

// Its worker starts, or resumes from `records`, once the coordinator has briefed it.
std::unique_ptr<runtime::Machine> MakeTeamAgent(TeamAgentOptions options,
                                                const runtime::Records& records);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TEAM_TEAM_AGENT_H_
