#include "problems/team/team_scenario.h"

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "problems/kinds.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

// Checks the agents' names, and copies them to Input::problem.
absl::Status TakeNames(const ReadContext& context, Input& input) {
  absl::flat_hash_set<std::string> seen;
  for (int i = 0; i < input.scenario.agents_size(); ++i) {
    const std::string& name = input.scenario.agents(i).name();
    EK_RETURN_IF_ERROR(context.PlacedIn("agents", i, "", devices::CheckName(name)));
    if (!seen.insert(name).second) {
      return context.PlacedIn("agents", i, AgentLabel(name),
                              FieldError("name", "is already used; each agent needs its own"));
    }
    input.problem.names.push_back(name);
  }
  return absl::OkStatus();
}

absl::Status CheckTeamTopology(const ReadContext& context, Input& input) {
  EK_RETURN_IF_ERROR(context.ReadTopologyFile(input));
  const v1::Topology& topology = input.scenario.topology();
  // A shape is connected at any size, so one node is enough to check it.
  if (topology.edges().empty()) {
    return devices::MakeGraph(topology, std::vector<std::string>(1)).status();
  }
  return devices::MakeGraph(topology, input.problem.names).status();
}

}  // namespace

absl::StatusOr<Input> ReadTeamScenario(const ReadContext& context, v1::Scenario scenario,
                                       std::vector<std::string> notes, CompleteKind complete) {
  EK_RETURN_IF_ERROR(context.CheckHasEdges());
  EK_RETURN_IF_ERROR(CheckFieldsApply(context, scenario));
  ApplyOverrides(context, scenario);
  EK_RETURN_IF_ERROR(context.Placed(CompleteCommonSettings(scenario, /*least_tau=*/1)));
  Input input = {.scenario = std::move(scenario), .notes = std::move(notes), .name = context.name};
  EK_RETURN_IF_ERROR(TakeNames(context, input));
  EK_RETURN_IF_ERROR(context.Placed(complete(context, input)));
  if (context.reading != Reading::kDevices) {
    EK_RETURN_IF_ERROR(context.Placed(CheckTeamTopology(context, input)));
  }
  return input;
}

}  // namespace evenkeel::problems
