// Reaches the fields of an agent's device by reflection, for code that treats all kinds alike.
//
// A "path" names a field from the agent down, as in "generator.cost.linear" or "fallback".

#ifndef EVENKEEL_SOLVER_DEVICES_DEVICE_FIELDS_H_
#define EVENKEEL_SOLVER_DEVICES_DEVICE_FIELDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "evenkeel/v1/scenario.pb.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace evenkeel::devices {

// The `device` oneof of v1::Agent, which has one field for each kind.
const google::protobuf::OneofDescriptor& DeviceOneof();

// The name of the field that holds the agent's device, such as "battery". It must have a device.
std::string KindName(const v1::Agent& agent);

// The message in that field. The agent must have a device.
const google::protobuf::Message& DeviceOf(const v1::Agent& agent);

// The agent's device of that kind. If it has none, or another, it gets an empty one.
google::protobuf::Message& MutableDevice(v1::Agent& agent, v1::Agent::DeviceCase kind);

// The fields that are set in `message`, in the order of their numbers.
std::vector<const google::protobuf::FieldDescriptor*> GivenFields(
    const google::protobuf::Message& message);

// The device's field `Cost cost`. Null if that is not set, or the agent has no such field.
const v1::Cost* FindCost(const v1::Agent& agent);

// Clears that field, if it is set.
void RemoveCost(v1::Agent& agent);

// Whether the path leads to a term of a device's cost.
inline bool IsCostTerm(std::string_view path) { return path.find(".cost.") != path.npos; }

// The path without the kind at its front: "cost.linear" for "generator.cost.linear".
inline std::string_view BelowDevice(std::string_view path) {
  return path.substr(path.find('.') + 1);
}

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_DEVICE_FIELDS_H_
