#include "solver/devices/any_device.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/devices/device_fields.h"

namespace evenkeel::devices {
namespace {

using google::protobuf::FieldDescriptor;

// Copies a double, an int32 or a message. Returns false for other types, or if the two differ.
bool CopyField(const google::protobuf::Message& from, const FieldDescriptor& source,
               google::protobuf::Message& to, const FieldDescriptor& target) {
  const auto& reader = *from.GetReflection();
  const auto& writer = *to.GetReflection();
  if (source.type() != target.type() || source.message_type() != target.message_type() ||
      source.is_repeated() || target.is_repeated()) {
    return false;
  }
  if (source.type() == FieldDescriptor::TYPE_MESSAGE) {
    writer.MutableMessage(&to, &target)->CopyFrom(reader.GetMessage(from, &source));
  } else if (source.type() == FieldDescriptor::TYPE_DOUBLE) {
    writer.SetDouble(&to, &target, reader.GetDouble(from, &source));
  } else if (source.type() == FieldDescriptor::TYPE_INT32) {
    writer.SetInt32(&to, &target, reader.GetInt32(from, &source));
  } else {
    return false;
  }
  return true;
}

}  // namespace

absl::StatusOr<v1::UpdateRequest> AimAt(v1::UpdateRequest request, const v1::Agent& own) {
  const auto& agents = *v1::Agent::GetReflection();
  const FieldDescriptor* given = agents.GetOneofFieldDescriptor(request.agent(), &DeviceOneof());
  const FieldDescriptor* kind = agents.GetOneofFieldDescriptor(own, &DeviceOneof());
  if (!request.any_device() || given == nullptr || kind == nullptr || given == kind) return request;
  const v1::Agent changes = request.agent();
  const google::protobuf::Message& from = agents.GetMessage(changes, given);
  google::protobuf::Message& to = *agents.MutableMessage(request.mutable_agent(), kind);
  for (const FieldDescriptor* field : GivenFields(from)) {
    const FieldDescriptor* target = kind->message_type()->FindFieldByName(field->name());
    if (target != nullptr && CopyField(from, *field, to, *target)) continue;
    std::vector<std::string> known;
    known.reserve(kind->message_type()->field_count());
    for (int i = 0; i < kind->message_type()->field_count(); ++i) {
      known.emplace_back(kind->message_type()->field(i)->name());
    }
    return ErrorAt(AgentLabel(own.name()), 0,
                   absl::StrCat(kind->name(), ": ", UnknownWord("field", field->name(), known)));
  }
  return request;
}

}  // namespace evenkeel::devices
