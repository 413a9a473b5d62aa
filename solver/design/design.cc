#include "solver/design/design.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"
#include "solver/design/first_order.h"
#include "solver/design/program.h"
#include "solver/design/semidefinite.h"

namespace evenkeel::math::design {
namespace {

// Draws distinct groups, about 40 through each node. It first starts a path at every node that no
// group covers yet, so that none is left out by chance.
Groups SampleOfGroups(PathSampler paths, int nodes, size_t tau) {
  const size_t draws =
      std::clamp<size_t>(40 * static_cast<size_t>(nodes) / tau, 2000, kMostGroupsListed);
  GroupList list(tau);
  Random random(1);
  std::vector<bool> covered(nodes);
  const auto draw_from = [&](int first) {
    const std::span<const int> path = paths.DrawFrom(first, random);
    for (const int node : path) covered[node] = true;
    return list.Add(path);
  };
  for (int node = 0; node < nodes; ++node) {
    if (!covered[node]) draw_from(node);
  }
  for (size_t draw = 0; draw < draws; ++draw) {
    if (!draw_from(random.Below(nodes))) break;
  }
  return std::move(list).groups();
}

}  // namespace

absl::StatusOr<GroupSampler> MakeSampler(const Graph& graph, int tau, const Rule& rule,
                                         std::span<const Constants> agents,
                                         const Options& options) {
  // With one group there is nothing to choose.
  if (rule.uniform() || tau == graph.size()) return GroupSampler::ByWeight(graph, tau, {});
  const std::vector<Constants> floored = Floored(agents);
  if (rule.kind == Rule::Kind::kPower) {
    return GroupSampler::ByWeight(graph, tau, PowerWeights(floored, rule.power));
  }
  EK_ASSIGN_OR_RETURN(Optimum optimum, Optimise(graph, tau, rule.kind, floored, options));
  return GroupSampler(std::move(optimum.groups), optimum.probability);
}

absl::StatusOr<Optimum> Optimise(const Graph& graph, int tau, Rule::Kind kind,
                                 std::span<const Constants> floored, const Options& options) {
  EK_ASSIGN_OR_RETURN(PathSampler paths, PathSampler::Make(graph, tau));
  std::optional<Groups> listed = ListGroups(graph, tau);
  Optimum optimum{.sampled = !listed};
  optimum.groups =
      listed ? *std::move(listed) : SampleOfGroups(std::move(paths), graph.size(), tau);
  if (optimum.sampled && NodeLeftOut(optimum.groups, graph.size())) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the groups of ", tau, " agents are too many to list, and a sample of them does not join ",
        "all agents; lower tau, or use the probabilities uniform, lipschitz or power:ALPHA"));
  }
  EK_RETURN_IF_ERROR(CheckJoined(optimum.groups, graph.size(), options.names));

  const Program program(kind, optimum.groups, floored);
  Incumbent incumbent = program.Start();
  if (FitsInteriorPoint(program)) SolveByInteriorPoint(program, options.keep_going, incumbent);
  optimum.first_order = incumbent.gap() > kSettledGap;
  if (optimum.first_order) {
    SolveByFirstOrder(program, options.gap, options.keep_going, incumbent);
    Laplacian mean(optimum.groups, incumbent.probability, program.spreads());
    incumbent.rate = program.Rate(mean, incumbent.metric, 1e-6);
  }
  optimum.probability = std::move(incumbent.probability);
  optimum.rate = incumbent.rate;
  if (!optimum.sampled && std::isfinite(incumbent.bound)) {
    optimum.bound = std::max(incumbent.bound, incumbent.rate.value);
  }
  return optimum;
}

absl::Status CheckJoined(const Groups& groups, int nodes, std::span<const std::string> names) {
  const std::optional<int> node = NodeLeftOut(groups, nodes);
  if (!node) return absl::OkStatus();
  const std::string agent =
      names.empty() ? absl::StrCat(*node + 1) : absl::StrCat("\"", names[*node], "\"");
  return absl::InvalidArgumentError(absl::StrCat("no path of ", groups.tau, " agents joins agent ",
                                                 agent, " to the others; lower tau or add edges"));
}

}  // namespace evenkeel::math::design
