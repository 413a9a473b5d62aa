// Reads a CSV table of generators. It has the column `name`, and any of min, max, quadratic,
// linear and constant.

#ifndef EVENKEEL_FORMATS_TABLE_GENERATORS_H_
#define EVENKEEL_FORMATS_TABLE_GENERATORS_H_

#include <string_view>

#include "absl/status/status.h"
#include "formats/agent_sink.h"

namespace evenkeel::formats {

// Gives the sink one agent for each row. A table has no total: `lacks_total` says that the caller
// needs one and has none from elsewhere, which is reported once the header has been recognised.
absl::Status ReadGenerators(std::string_view text, bool lacks_total, AgentSink& sink);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_GENERATORS_H_
