#include "problems/network/kind.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "problems/network/network.h"
#include "problems/network/network_input.h"
#include "problems/team/team_scenario.h"
#include "solver/base/status_macros.h"
#include "solver/network/dual.h"

namespace evenkeel::problems {
namespace {

absl::StatusOr<Input> ReadNetwork(const ReadContext& context, v1::Scenario scenario,
                                  std::vector<std::string> notes) {
  return ReadTeamScenario(context, std::move(scenario), std::move(notes), CompleteNetwork);
}

std::vector<Fact> DescribeNetwork(const Input& input) {
  const math::network::Network whole = MakeNetwork(input.scenario);
  const math::network::Flows flows(whole.flows, whole.names.size());
  const math::Degrees degrees = math::DegreesOf(math::network::Dual(flows).problem());
  return {{"network", absl::StrCat(Count(std::ssize(whole.names), "link"), ", ",
                                   Count(std::ssize(whole.flows), "flow"))},
          {"overlap", absl::StrCat("at most ", Count(degrees.of_terms, "link"), " a route and ",
                                   Count(degrees.of_blocks, "flow"), " a link")},
          {"agents", absl::StrCat(input.scenario.agents_size())},
          {"method", input.scenario.method()}};
}

absl::StatusOr<Solution> SolveNetworkInput(const Input& input, const SolveHooks& hooks) {
  const math::network::Network whole = MakeNetwork(input.scenario);
  math::BlockOptions options = MakeNetworkOptions(input.scenario);
  options.on_progress = hooks.on_progress;
  EK_ASSIGN_OR_RETURN(const math::network::Answer answer, math::network::Solve(whole, options));
  std::vector<std::string> flows(whole.flows.size());
  std::ranges::transform(whole.flows, flows.begin(), &math::network::Flow::name);
  Solution solution = {NetworkResult(answer, whole.names, whole.capacities, flows)};
  solution.result.set_problem(kNetworkKind.name);
  return solution;
}

const TeamKind& NetworkTeam(const v1::Scenario& /*scenario*/) { return kNetworkTeam; }

}  // namespace

constinit const ProblemKind kNetworkKind = {
    .name = "network",
    .fields = {.scenario = "links flows agent_count",
               .agent = "links flows",
               .shared = "agents tau"},
    .answer = AnswerForm::kRates,
    .read = ReadNetwork,
    .describe = DescribeNetwork,
    .solve = SolveNetworkInput,
    .team = NetworkTeam,
};

}  // namespace evenkeel::problems
