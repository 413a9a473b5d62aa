#include "problems/network/network.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "problems/network/network_input.h"
#include "problems/team/own_entries.h"
#include "problems/team/reference.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

// Checks that a result's rates keep their limits and the capacities, and cost what it claims.
class NetworkAudit final : public Audit {
 public:
  NetworkAudit(const v1::Scenario& scenario, math::network::Network network,
               const math::network::Answer& best)
      : network_(std::move(network)),
        reference_{scenario.tolerance(), best.plan ? best.plan->cost : math::kInfinity},
        limited_(scenario.has_max_steps()) {}

  absl::Status CheckResult(const v1::Result& result) const override {
    EK_RETURN_IF_ERROR(reference_.Check(result));
    if (!result.has_objective()) return absl::OkStatus();
    double cost = 0;
    std::vector<double> load(network_.capacities.size());
    std::vector<double> magnitude(load.size());
    for (int j = 0; j < network_.flows.size(); ++j) {
      const math::network::Flow& flow = network_.flows[j];
      const double rate = result.agents(j).x(0);
      if (rate < flow.curve.min || rate > flow.curve.max) {
        return absl::InternalError(
            absl::StrFormat("flow %s has the rate %g, outside its limits", flow.name, rate));
      }
      cost += math::Value(flow.curve.cost, rate);
      for (const auto& [link, coefficient] : flow.route) {
        load[link] += coefficient * rate;
        magnitude[link] += std::abs(coefficient * rate);
      }
    }
    for (size_t link = 0; link < load.size(); ++link) {
      if (load[link] <= network_.capacities[link] + 1e-9 * magnitude[link]) continue;
      return absl::InternalError(absl::StrFormat("link %s carries %.12g, past its capacity",
                                                 network_.names[link], load[link]));
    }
    return Reference::CheckCost(result, cost);
  }

  bool MayStop() const override { return limited_; }

 private:
  math::network::Network network_;
  Reference reference_;
  bool limited_;
};

absl::StatusOr<std::unique_ptr<Audit>> MakeNetworkAudit(const Input& input,
                                                        std::span<const Part> /*parts*/,
                                                        const Files& /*files*/) {
  math::network::Network whole = MakeNetwork(input.scenario);
  EK_ASSIGN_OR_RETURN(const math::network::Answer best,
                      math::network::Solve(whole, {.tolerance = input.scenario.tolerance() / 100}));
  return std::make_unique<NetworkAudit>(input.scenario, std::move(whole), best);
}

}  // namespace

const TeamKind kNetworkTeam = {.name = "network",
                               .open = true,
                               .roster = RosterOfNames,
                               .parts = PartsOfEntries,
                               .worker = MakeNetworkWorker,
                               .aggregator = MakeNetworkAggregator,
                               .audit = MakeNetworkAudit};

}  // namespace evenkeel::problems
