#include "cli/network_kind.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "formats/plan.h"
#include "problems/network/network_input.h"
#include "solver/base/status_macros.h"
#include "solver/network/dual.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveNetworkInput(const problems::Input& input, SolveWatch& watch) {
  const math::network::Network whole = problems::MakeNetwork(input.scenario);
  math::BlockOptions options = problems::MakeNetworkOptions(input.scenario);
  options.on_progress = watch.OnProgress();
  EK_ASSIGN_OR_RETURN(const math::network::Answer answer, math::network::Solve(whole, options));
  std::vector<std::string> flows(whole.flows.size());
  std::ranges::transform(whole.flows, flows.begin(), &math::network::Flow::name);
  return problems::NetworkResult(answer, whole.names, whole.capacities, flows);
}

Rows DescribeNetwork(const problems::Input& input) {
  const math::network::Network whole = problems::MakeNetwork(input.scenario);
  const math::network::Flows flows(whole.flows, whole.names.size());
  const math::Degrees degrees = math::DegreesOf(math::network::Dual(flows).problem());
  return {{"network", absl::StrCat(Count(std::ssize(whole.names), "link"), ", ",
                                   Count(std::ssize(whole.flows), "flow"))},
          {"overlap", absl::StrCat("at most ", Count(degrees.of_terms, "link"), " a route and ",
                                   Count(degrees.of_blocks, "flow"), " a link")},
          {"agents", absl::StrCat(input.scenario.agents_size())}};
}

std::string NetworkTable(const v1::Result& result) {
  if (!result.has_objective()) return "";
  Rows flows;
  for (const v1::AgentPlan& flow : result.agents()) {
    flows.push_back({flow.name(), flow.x().empty() ? "-" : Amount(flow.x(0))});
  }
  Rows links;
  for (const v1::LinkLoad& link : result.links()) {
    links.push_back(
        {link.name(), Amount(link.load()), Amount(link.capacity()), Amount(link.price())});
  }
  return Section({"flow", "rate"}, std::move(flows)) +
         Section({"link", "load", "capacity", "price"}, std::move(links));
}

absl::Status WriteRatesCsv(const v1::Result& result, const formats::Sink& sink) {
  return formats::WritePlanCsv(formats::Plan::Of(result), sink);
}

}  // namespace evenkeel::cli
