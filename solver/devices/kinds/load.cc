// A load: a demand that must be served, or that may be shed at a price.

#include <string_view>
#include <vector>

#include "solver/allocation/energy_devices.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

class Load final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Load& given = agent.load();
    FieldReader fields(given, market.periods);
    const bool sheds = given.has_shed_price();
    const std::vector<double> demand =
        fields.Series("demand", sheds ? kNotNegative : kAnyAmount, kRequired);
    const std::vector<double> shed_price =
        sheds ? fields.Series("shed_price", kAnyAmount, kRequired) : std::vector<double>();
    EK_RETURN_IF_ERROR(fields.status());
    return math::LoadDevice(demand, shed_price);
  }

  absl::Status CheckPartialSeries(std::string_view field) const override {
    // Without a shed price the load cannot be shed at all, which no price expresses.
    if (field != "shed_price") return absl::OkStatus();
    return absl::InvalidArgumentError(
        "the load has none yet, so first give one number for all periods");
  }
};

}  // namespace

const Kind& LoadKind() {
  static const Load kind;
  return kind;
}

}  // namespace evenkeel::devices
