#include "solver/devices/repair.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {

absl::Status Repair(const math::Market& market, v1::Agent& agent, std::string& repairs) {
  if (MakeDevice(agent, market).ok()) return absl::OkStatus();
  const auto has_model = [&] { return MakeBareDevice(agent, market).ok(); };
  const auto note = [&](const std::optional<std::string>& repair) {
    if (repair) absl::StrAppend(&repairs, repairs.empty() ? "" : "; ", *repair);
  };
  if (!has_model()) note(KindOf(agent).RepairData(market, agent));
  if (!has_model()) note(KindOf(agent).RepairState(market, agent));
  // If the device itself is sound, only its fallback can be at fault.
  if (has_model() && !MakeDevice(agent, market).ok()) {
    agent.clear_fallback();
    note("it cannot follow its fallback from its present state, so that is 0 for now");
  }
  return MakeDevice(agent, market).status();
}

void PinToFallback(v1::Agent& agent) {
  v1::Share pinned;
  if (const double weight = KindOf(agent).Weight(agent); weight != 1) pinned.set_weight(weight);
  *pinned.mutable_min() = *pinned.mutable_max() =
      agent.has_fallback() ? agent.fallback() : ConstantSeries(0);
  *agent.mutable_share() = pinned;
}

}  // namespace evenkeel::devices
