#include "faults/audits/device_audit.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <variant>

namespace evenkeel::faults {
namespace {

// The device's coupling if it is of that type, and otherwise null.
template <typename Coupling>
const Coupling* CouplingOf(const math::Device& device) {
  return device.coupling == nullptr ? nullptr : std::get_if<Coupling>(&device.coupling->kind);
}

// Compares a running sum with its limits, and forgives the rounding that the sum has gathered.
class RoundingAllowance {
 public:
  RoundingAllowance(double initial, double hours) : size_(std::abs(initial)), hours_(hours) {}

  // Call this once for each period in turn, with that period's x.
  bool Within(double x, double value, double low, double high) {
    size_ += std::abs(x) * std::max(1.0, hours_);
    return value >= low - 1e-12 * size_ && value <= high + 1e-12 * size_;
  }

 private:
  double size_;
  double hours_;
};

// For a kind whose periods are independent. A model with a coupling fails it, so that a kind with a
// state cannot borrow this audit and pass.
class StatelessAudit : public DeviceAudit {
 public:
  bool KeepsCoupling(const math::Device& device, double /*hours*/,
                     std::span<const double> /*x*/) const override {
    return device.coupling == nullptr;
  }

  std::optional<double> NextState(const v1::Agent& /*agent*/, const math::Device& /*device*/,
                                  double /*hours*/, double /*x*/) const override {
    return std::nullopt;
  }

  double StoredState(const v1::Agent& /*changes*/) const override { return 0; }
};

class ShareAudit final : public StatelessAudit {
 public:
  std::optional<math::Interval> SeriesFactors(const v1::Agent& agent,
                                              std::string_view field) const override {
    // Another cost could make the problem unbounded, unless the share has both its limits.
    const bool bounded = agent.share().has_min() && agent.share().has_max();
    if (field.starts_with("cost.") && !bounded) return std::nullopt;
    return DeviceAudit::SeriesFactors(agent, field);
  }
};

class GeneratorAudit final : public DeviceAudit {
 public:
  bool KeepsCoupling(const math::Device& device, double hours,
                     std::span<const double> x) const override {
    // Ramps that can never bind are folded into the limits, and leave no coupling.
    const auto* ramps = CouplingOf<math::Ramps>(device);
    if (ramps == nullptr) return device.coupling == nullptr;
    double last = ramps->initial.value_or(x[0]);
    RoundingAllowance allowance(last, hours);
    for (const double power : x) {
      if (!allowance.Within(power, power - last, -ramps->down, ramps->up)) return false;
      last = power;
    }
    return true;
  }

  std::optional<double> NextState(const v1::Agent& agent, const math::Device& /*device*/,
                                  double /*hours*/, double x) const override {
    const bool ramps = agent.generator().has_ramp_up() || agent.generator().has_ramp_down();
    return ramps ? std::optional(x) : std::nullopt;
  }

  double StoredState(const v1::Agent& changes) const override {
    return changes.generator().initial();
  }

  std::optional<math::Interval> SeriesFactors(const v1::Agent& agent,
                                              std::string_view field) const override {
    // Another cost could make the problem unbounded, unless the generator has a maximum.
    if (field.starts_with("cost.") && !agent.generator().has_max()) return std::nullopt;
    return DeviceAudit::SeriesFactors(agent, field);
  }
};

class GridAudit final : public DeviceAudit {
 public:
  // A peak charge changes the cost of a plan, but rules none out.
  bool KeepsCoupling(const math::Device& device, double /*hours*/,
                     std::span<const double> /*x*/) const override {
    return device.coupling == nullptr || CouplingOf<math::PeakCharge>(device) != nullptr;
  }

  std::optional<double> NextState(const v1::Agent& agent, const math::Device& /*device*/,
                                  double /*hours*/, double x) const override {
    if (agent.grid().peak_price() > 0) return std::max(agent.grid().initial_peak(), x);
    return std::nullopt;
  }

  double StoredState(const v1::Agent& changes) const override {
    return changes.grid().initial_peak();
  }

  double CouplingCost(const math::Device& device, std::span<const double> x) const override {
    const auto* peak = CouplingOf<math::PeakCharge>(device);
    return peak == nullptr ? 0 : peak->price * std::max(0.0, std::ranges::max(x) - peak->paid);
  }

  // Importing may only get dearer and exporting stays as it is, so that no new trade pays without
  // limit. Scaling a negative price up would make importing cheaper.
  std::optional<math::Interval> SeriesFactors(const v1::Agent& agent,
                                              std::string_view field) const override {
    if (field == "export_price") return std::nullopt;
    if (field != "import_price") return DeviceAudit::SeriesFactors(agent, field);
    if (std::ranges::min(agent.grid().import_price().values()) < 0) return std::nullopt;
    return math::Interval{1, 2};
  }
};

class BatteryAudit final : public DeviceAudit {
 public:
  bool KeepsCoupling(const math::Device& device, double hours,
                     std::span<const double> x) const override {
    const auto* battery = CouplingOf<math::Battery>(device);
    if (battery == nullptr) return false;
    double charge = battery->initial;
    RoundingAllowance allowance(charge, hours);
    for (const double power : x) {
      charge -= hours * Drain(*battery, power);
      if (!allowance.Within(power, charge, 0, battery->capacity)) return false;
    }
    return true;
  }

  std::optional<double> NextState(const v1::Agent& /*agent*/, const math::Device& device,
                                  double hours, double x) const override {
    const auto* battery = CouplingOf<math::Battery>(device);
    if (battery == nullptr) return std::nullopt;
    return battery->initial - hours * Drain(*battery, x);
  }

  double StoredState(const v1::Agent& changes) const override {
    return changes.battery().initial();
  }

  // Some of these charges lie above the capacity, and have to be refused.
  void DrawState(const v1::Agent& agent, int /*periods*/, math::Random& random,
                 v1::Agent& change) const override {
    const v1::Battery& battery = agent.battery();
    const double most = std::min(battery.capacity(), 2 * battery.initial() + 1);
    change.mutable_battery()->set_initial(random.Uniform(0, 1.1 * most));
  }

 private:
  // The rate at which x lowers the charge.
  static double Drain(const math::Battery& battery, double x) {
    return x > 0 ? x / battery.discharge_efficiency : x * battery.charge_efficiency;
  }
};

class DeferrableAudit final : public DeviceAudit {
 public:
  bool KeepsCoupling(const math::Device& device, double hours,
                     std::span<const double> x) const override {
    const auto* load = CouplingOf<math::Deferrable>(device);
    if (load == nullptr) return false;
    double delivered = load->delivered;
    RoundingAllowance allowance(delivered, hours);
    for (const double power : x) {
      delivered -= hours * power;
      if (!allowance.Within(power, delivered, 0, load->energy)) return false;
    }
    return true;
  }

  std::optional<double> NextState(const v1::Agent& agent, const math::Device& /*device*/,
                                  double hours, double x) const override {
    return agent.deferrable().delivered() - hours * x;
  }

  double StoredState(const v1::Agent& changes) const override {
    return changes.deferrable().delivered();
  }

  // Draws a measurement or a new session, whose deadline may lie beyond the horizon.
  void DrawState(const v1::Agent& agent, int periods, math::Random& random,
                 v1::Agent& change) const override {
    v1::Deferrable& load = *change.mutable_deferrable();
    if (random.Chance(0.5)) {
      load.set_delivered(random.Uniform(0, agent.deferrable().energy()));
    } else {
      load.set_energy(random.Uniform(0, 2 * agent.deferrable().energy()));
      load.set_end(1 + random.Below(2 * static_cast<size_t>(periods)));
    }
  }
};

class ThermalAudit final : public DeviceAudit {
 public:
  // The band of temperatures is a goal, so it rules no plan out.
  bool KeepsCoupling(const math::Device& device, double /*hours*/,
                     std::span<const double> /*x*/) const override {
    return CouplingOf<math::Thermal>(device) != nullptr;
  }

  std::optional<double> NextState(const v1::Agent& /*agent*/, const math::Device& device,
                                  double hours, double x) const override {
    const auto* room = CouplingOf<math::Thermal>(device);
    if (room == nullptr) return std::nullopt;
    return room->initial +
           hours * (room->leak * (room->ambient[0] - room->initial) - room->gain * x);
  }

  double StoredState(const v1::Agent& changes) const override {
    return changes.thermal().initial();
  }

  void DrawState(const v1::Agent& agent, int /*periods*/, math::Random& random,
                 v1::Agent& change) const override {
    change.mutable_thermal()->set_initial(agent.thermal().initial() + random.Uniform(-2, 2));
  }

  std::optional<math::Interval> SeriesFactors(const v1::Agent& agent,
                                              std::string_view field) const override {
    // The band is narrow, and the usual factors would nearly always leave it empty.
    if (field == "min_temperature" || field == "max_temperature") return math::Interval{0.95, 1.05};
    return DeviceAudit::SeriesFactors(agent, field);
  }
};

template <typename Audit>
const DeviceAudit& TheAudit() {
  static const Audit audit;
  return audit;
}

}  // namespace

// A missing case is an error in every build, not only in one with -Werror.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"

const DeviceAudit& AuditOf(const v1::Agent& agent) {
  switch (agent.device_case()) {
    case v1::Agent::kGenerator:
      return TheAudit<GeneratorAudit>();
    case v1::Agent::kShare:
      return TheAudit<ShareAudit>();
    case v1::Agent::kGrid:
      return TheAudit<GridAudit>();
    case v1::Agent::kBattery:
      return TheAudit<BatteryAudit>();
    case v1::Agent::kDeferrable:
      return TheAudit<DeferrableAudit>();
    case v1::Agent::kThermal:
      return TheAudit<ThermalAudit>();
    case v1::Agent::kLoad:
    case v1::Agent::kRenewable:
    case v1::Agent::kRelay:
    case v1::Agent::DEVICE_NOT_SET:
      break;
  }
  return TheAudit<StatelessAudit>();
}

#pragma GCC diagnostic pop

double DeviceAudit::CouplingCost(const math::Device& /*device*/,
                                 std::span<const double> /*x*/) const {
  return 0;
}

void DeviceAudit::DrawState(const v1::Agent& /*agent*/, int /*periods*/, math::Random& /*random*/,
                            v1::Agent& /*change*/) const {}

std::optional<math::Interval> DeviceAudit::SeriesFactors(const v1::Agent& /*agent*/,
                                                         std::string_view /*field*/) const {
  return math::Interval{0.6, 1.3};
}

bool CanFollow(const v1::Agent& agent, const math::Device& device, const math::Market& market,
               std::span<const double> x) {
  if (x.size() != device.curves.size()) return false;
  for (size_t period = 0; period < x.size(); ++period) {
    const math::Curve& curve = device.curves[period];
    const bool within = x[period] >= curve.min && x[period] <= curve.max;
    if (!within) return false;
  }
  return AuditOf(agent).KeepsCoupling(device, market.period_hours, x);
}

double CostOf(const v1::Agent& agent, const math::Device& device, const math::Market& market,
              std::span<const double> x) {
  double rates = 0;
  for (size_t period = 0; period < x.size(); ++period) {
    rates += math::Value(device.curves[period].cost, x[period]);
  }
  return market.period_hours * rates + AuditOf(agent).CouplingCost(device, x);
}

}  // namespace evenkeel::faults
