// Reads a MATPOWER case, of version 1 or 2, as an economic dispatch. Line limits and losses are
// not modelled.

#ifndef EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_
#define EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_

#include <string_view>

#include "absl/status/status.h"
#include "formats/agent_sink.h"

namespace evenkeel::formats {

// Gives the sink the demand as the total, and an agent gen1, gen2, ... for each generator in
// service. With `along_branches` it also adds relays and sets the topology; see branches.h.
absl::Status ReadMatpower(std::string_view text, bool along_branches, AgentSink& sink);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_
