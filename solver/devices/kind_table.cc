// The table of all kinds of device. A case of the `device` oneof that has no line here does not
// compile, and a line without its file in kinds/ does not link.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

// Stands in for the kind of an agent that has no device.
class NoDevice final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& /*agent*/,
                                     const math::Market& /*market*/) const override {
    std::vector<std::string> names;
    for (int index = 0; index < DeviceOneof().field_count(); ++index) {
      v1::Agent example;
      v1::Agent::GetReflection()->MutableMessage(&example, DeviceOneof().field(index));
      if (!KindOf(example).IsRelay()) names.emplace_back(DeviceOneof().field(index)->name());
    }
    const std::string last = names.back();
    names.pop_back();
    return absl::InvalidArgumentError(
        absl::StrCat("has no device; give it one of ", absl::StrJoin(names, ", "), " and ", last));
  }
};

}  // namespace

// EK_DEVICE_KIND(Battery) sends the oneof's case kBattery to BatteryKind(), which kinds/battery.cc
// defines.
#define EK_DEVICE_KIND(Name)         \
  case v1::Agent::k##Name: {         \
    extern const Kind& Name##Kind(); \
    return Name##Kind();             \
  }

// A missing case is an error in every build, not only in one with -Werror.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"

const Kind& KindOf(const v1::Agent& agent) {
  switch (agent.device_case()) {
    EK_DEVICE_KIND(Generator)
    EK_DEVICE_KIND(Share)
    EK_DEVICE_KIND(Load)
    EK_DEVICE_KIND(Renewable)
    EK_DEVICE_KIND(Grid)
    EK_DEVICE_KIND(Battery)
    EK_DEVICE_KIND(Deferrable)
    EK_DEVICE_KIND(Thermal)
    EK_DEVICE_KIND(Relay)
    case v1::Agent::DEVICE_NOT_SET:
      break;
  }
  static const NoDevice no_device;
  return no_device;
}

#pragma GCC diagnostic pop
#undef EK_DEVICE_KIND

}  // namespace evenkeel::devices
