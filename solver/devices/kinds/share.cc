// A share of any divisible resource, such as a quota or a current: limits, a cost and a weight.

#include <string_view>

#include "solver/devices/curves.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

class Share final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Share& given = agent.share();
    return MakeCurves({.min = given.min(),
                       .max = given.max(),
                       .cost = given.cost(),
                       .default_min = -math::kInfinity,
                       .weight = Weight(agent)},
                      market.periods);
  }

  double SeriesDefault(std::string_view field) const override {
    if (field == "min") return -math::kInfinity;
    return field == "max" ? math::kInfinity : 0;
  }

  double Weight(const v1::Agent& agent) const override {
    return agent.share().has_weight() ? agent.share().weight() : 1;
  }

  bool IsPlainCurve(const v1::Agent& /*agent*/) const override { return true; }
};

}  // namespace

const Kind& ShareKind() {
  static const Share kind;
  return kind;
}

}  // namespace evenkeel::devices
