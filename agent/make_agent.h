// What the rest of the program sees of an agent in an allocation cluster: a state machine that a
// runtime::Host drives, be it in a service or in the simulator. agent.h shows its inside.

#ifndef EVENKEEL_AGENT_MAKE_AGENT_H_
#define EVENKEEL_AGENT_MAKE_AGENT_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "evenkeel/v1/update.pb.h"
#include "runtime/machine/machine.h"

namespace evenkeel::agent {

struct AgentOptions {
  // The agent's name and its device. They replace the stored ones.
  v1::Agent agent;
  // Where its neighbours reach it.
  std::string address;
  // Must differ for each agent and each start, since sessions and incarnations are drawn from it.
  uint64_t entropy = 0;
  // What the wall clock shows at the `now` of MakeAgent.
  runtime::WallTime wall{0};
  // When period 0 of the device's series begins, in seconds since 1970, if its file says so.
  std::optional<int64_t> start;
};

class AgentMachine : public runtime::Machine {
 public:
  // Changes the device's inputs. Afterwards call Touch and Run on the agent's Host: the update is
  // durable only once that has committed. InvalidArgument names the field and the rule, and
  // Unavailable means that the agent has not joined yet. After either, nothing has changed.
  virtual absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request,
                                                    runtime::Time now) = 0;

  // The cluster's terms, and the first period of the horizon. Empty and zero until it has joined.
  virtual const v1::Terms& terms() const = 0;
  virtual int64_t first_period() const = 0;
};

// Resumes from `records`. If there are none, or they are damaged, the agent applies to join, and is
// given its holding back if it was a member.
std::unique_ptr<AgentMachine> MakeAgent(AgentOptions options, const runtime::Records& records,
                                        runtime::Time now);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MAKE_AGENT_H_
