// A renewable source, such as a solar roof: free power up to what is available.

#include <vector>

#include "solver/allocation/energy_devices.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

class Renewable final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Renewable& given = agent.renewable();
    FieldReader fields(given, market.periods);
    const std::vector<double> available = fields.Series("available", kNotNegative, kRequired);
    EK_RETURN_IF_ERROR(fields.status());
    return math::RenewableDevice(available);
  }
};

}  // namespace

const Kind& RenewableKind() {
  static const Renewable kind;
  return kind;
}

}  // namespace evenkeel::devices
