// Reads an agent's stored inputs when it starts, and reconciles them with its file, which may have
// been edited since. The rule is that an update lasts until the file changes the same field.

#ifndef EVENKEEL_AGENT_INPUTS_RESTORE_H_
#define EVENKEEL_AGENT_INPUTS_RESTORE_H_

#include <cstdint>
#include <optional>

#include "evenkeel/v1/scenario.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/store.h"

namespace evenkeel::agent {

struct RestoredInputs {
  v1::InputsRecord record;
  // Whether the record has to be written to the store.
  bool unsaved = false;
};

// `file` and `start` are what the agent was started with, as in AgentOptions. A record that is
// missing or damaged counts as empty. If the file or the start has changed, the revision rises.
RestoredInputs RestoreInputs(const v1::Agent& file, std::optional<int64_t> start,
                             const runtime::Records& records);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_RESTORE_H_
