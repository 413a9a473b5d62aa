// Decides whether the device that an update would produce is acceptable. It is held to the rules of
// a scenario, with one exception: on a horizon that rolls, time may have broken a rule already, and
// that is not the update's fault.

#ifndef EVENKEEL_AGENT_INPUTS_CHECK_UPDATE_H_
#define EVENKEEL_AGENT_INPUTS_CHECK_UPDATE_H_

#include <functional>

#include "absl/status/status.h"
#include "agent/inputs/device_builder.h"
#include "evenkeel/v1/store.pb.h"

namespace evenkeel::agent {

// `before` and `after` are the record without and with the update. An update that `only_measures`
// reports a fact, so it is checked neither against the fallback nor against the data beyond the
// horizon. `final_check` is given the device as the agent would use it, if there is one.
absl::Status CheckUpdatedDevice(const DeviceBuilder& builder, const v1::InputsRecord& before,
                                const v1::InputsRecord& after, bool only_measures,
                                const std::function<absl::Status(const v1::Agent&)>& final_check);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_CHECK_UPDATE_H_
