// Makes an agent's state machine.

#ifndef EVENKEEL_AGENT_MAKE_AGENT_H_
#define EVENKEEL_AGENT_MAKE_AGENT_H_

#include <cstdint>
#include <memory>
#include <string>

#include "evenkeel/v1/scenario.pb.h"
#include "wire/machine.h"

namespace evenkeel {

struct AgentOptions {
  // Its name and its device. They replace the stored ones.
  v1::Agent agent;
  // Where its neighbours reach it.
  std::string address;
  // Must differ for each agent and each start, since sessions and incarnations are drawn from it.
  uint64_t entropy = 0;
};

// Resumes from `records`. If there are none, or they are damaged, the agent applies to join, and is
// given its holding back if it was a member.
std::unique_ptr<Machine> MakeAgent(AgentOptions options, const Records& records, Time now);

}  // namespace evenkeel

#endif  // EVENKEEL_AGENT_MAKE_AGENT_H_
