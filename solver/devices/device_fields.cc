#include "solver/devices/device_fields.h"

#include "solver/base/check.h"

namespace evenkeel::devices {
namespace {

using google::protobuf::FieldDescriptor;

const FieldDescriptor* FieldOfKind(v1::Agent::DeviceCase kind) {
  EK_CHECK(kind != v1::Agent::DEVICE_NOT_SET);
  return v1::Agent::GetDescriptor()->FindFieldByNumber(kind);
}

// Null unless the agent's device has a cost that is set.
const FieldDescriptor* GivenCostField(const v1::Agent& agent) {
  if (agent.device_case() == v1::Agent::DEVICE_NOT_SET) return nullptr;
  const google::protobuf::Message& device = DeviceOf(agent);
  const FieldDescriptor* field = device.GetDescriptor()->FindFieldByName("cost");
  const bool is_cost = field != nullptr && field->message_type() == v1::Cost::GetDescriptor();
  return is_cost && device.GetReflection()->HasField(device, field) ? field : nullptr;
}

}  // namespace

const google::protobuf::OneofDescriptor& DeviceOneof() {
  return *v1::Agent::GetDescriptor()->FindOneofByName("device");
}

std::string KindName(const v1::Agent& agent) {
  return std::string(FieldOfKind(agent.device_case())->name());
}

const google::protobuf::Message& DeviceOf(const v1::Agent& agent) {
  return v1::Agent::GetReflection()->GetMessage(agent, FieldOfKind(agent.device_case()));
}

google::protobuf::Message& MutableDevice(v1::Agent& agent, v1::Agent::DeviceCase kind) {
  return *v1::Agent::GetReflection()->MutableMessage(&agent, FieldOfKind(kind));
}

std::vector<const FieldDescriptor*> GivenFields(const google::protobuf::Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

const v1::Cost* FindCost(const v1::Agent& agent) {
  const FieldDescriptor* field = GivenCostField(agent);
  if (field == nullptr) return nullptr;
  const google::protobuf::Message& device = DeviceOf(agent);
  return &static_cast<const v1::Cost&>(device.GetReflection()->GetMessage(device, field));
}

void RemoveCost(v1::Agent& agent) {
  const FieldDescriptor* field = GivenCostField(agent);
  if (field == nullptr) return;
  google::protobuf::Message& device = MutableDevice(agent, agent.device_case());
  device.GetReflection()->ClearField(&device, field);
}

}  // namespace evenkeel::devices
