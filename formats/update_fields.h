// Turns the FIELD=VALUE words of `evenkeel set` into an update. The caller need not know the kind
// of the agent's device; solver/devices/any_device.h tells how that works.

#ifndef EVENKEEL_FORMATS_UPDATE_FIELDS_H_
#define EVENKEEL_FORMATS_UPDATE_FIELDS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/update.pb.h"

namespace evenkeel::formats {

// The update of `agent` for words such as initial=12, cost.linear=0.3, available=[3,2] and
// demand=meter.csv:kW. A value may also be a map in YAML. Errors are InvalidArgument.
absl::StatusOr<v1::UpdateRequest> ParseAssignments(const std::string& agent,
                                                   const std::vector<std::string>& words);

// The same for the value of a total, which errors call `name`.
absl::StatusOr<v1::UpdateRequest> ParseTotal(const std::string& value, const std::string& name);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_UPDATE_FIELDS_H_
