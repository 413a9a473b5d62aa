// A relay: an agent without a device of its own, which only passes messages and amounts on.

#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

class Relay final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& /*agent*/,
                                     const math::Market& market) const override {
    math::Device idle;
    idle.curves.resize(market.periods, {.min = 0, .max = 0});
    return idle;
  }

  bool IsPlainCurve(const v1::Agent& /*agent*/) const override { return true; }

  bool IsRelay() const override { return true; }
};

}  // namespace

const Kind& RelayKind() {
  static const Relay kind;
  return kind;
}

}  // namespace evenkeel::devices
