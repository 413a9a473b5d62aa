#include "problems/input_kinds.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "formats/table/edge_list.h"
#include "problems/fit/fit_input.h"
#include "problems/network/network_input.h"
#include "problems/projection/projection_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

constexpr auto kProblemKinds = std::to_array<ProblemKind>({
    {"fit",
     "data label loss l1 l2 lower upper intercept group_lasso groups split agent_count classes "
     "feature_count first_index coordinates bandwidth batch refresh staleness",
     "data", "agents tau", CompleteFit},
    {"network", "links flows agent_count", "links flows", "agents tau", CompleteNetwork},
    {"projection", "point", "halfspace hyperplane ball box cost", "agents tau probabilities",
     CompleteProjection},
});

constexpr const char* kCommonFields =
    "problem method tolerance max_steps time_limit seed threads topology heartbeat";

// Null for an allocation.
const ProblemKind* FindProblemKind(const std::string& name) {
  const auto* kind = std::ranges::find(kProblemKinds, name, &ProblemKind::name);
  return kind == kProblemKinds.end() ? nullptr : kind;
}

bool Lists(const char* words, const std::string& word) {
  return absl::StrContains(absl::StrCat(" ", words, " "), absl::StrCat(" ", word, " "));
}

// `own` picks a kind's list for this type of message, and `taken` is what `kind` takes besides.
absl::Status RefuseForeign(const google::protobuf::Message& message, const ProblemKind* kind,
                           const char* ProblemKind::*own, const std::string& taken) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  for (const auto* field : fields) {
    const std::string name(field->name());
    if (kind != nullptr) {
      if (Lists(kind->*own, name) || Lists(taken.c_str(), name)) continue;
      return FieldError(name, absl::StrCat("does not apply to problem: ", kind->name));
    }
    for (const ProblemKind& other : kProblemKinds) {
      if (!Lists(other.*own, name)) continue;
      return FieldError(name, absl::StrCat("needs problem: ", other.name, ", not an allocation"));
    }
  }
  return absl::OkStatus();
}

absl::Status TakeNames(const KindContext& context, Input& input) {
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

absl::Status JoinAgents(Input& input) {
  v1::Topology& topology = *input.scenario.mutable_topology();
  if (!topology.file().empty()) {
    absl::StatusOr<v1::Topology> edges =
        formats::ReadEdgeList(topology.file(), input.problem.names, input.notes);
    if (!edges.ok()) return FieldError("topology.file", std::string(edges.status().message()));
    topology = *std::move(edges);
  }
  if (topology.edges().empty())
    return devices::MakeGraph(topology, std::vector<std::string>(1)).status();
  return devices::MakeGraph(topology, input.problem.names).status();
}

}  // namespace

absl::Status KindContext::Placed(const absl::Status& error) const {
  const std::string path = error.ok() ? "" : FieldOf(error);
  if (path.empty()) return error;
  const std::string field = path.substr(0, path.find('.'));
  const auto* descriptor = v1::Scenario::GetDescriptor()->FindFieldByName(field);
  const auto& reflection = *v1::Scenario::GetReflection();
  if (descriptor != nullptr &&
      (descriptor->is_repeated() ? reflection.FieldSize(overrides, descriptor) > 0
                                 : reflection.HasField(overrides, descriptor))) {
    return ErrorAt(FlagName(field), 0, RuleOf(error));
  }
  const bool written = root != nullptr && root->Find(field) != nullptr;
  return ErrorAt(name, written ? root->LineOf(path) : 0, std::string(error.message()));
}

absl::Status KindContext::PlacedIn(std::string_view list, int item, std::string_view label,
                                   const absl::Status& error) const {
  if (error.ok()) return error;
  const formats::Node* items = root != nullptr ? root->Find(list) : nullptr;
  const formats::Node* source =
      items != nullptr && item < items->items.size() ? items->items[item] : root;
  return ErrorAt(name, source != nullptr ? source->LineOf(FieldOf(error)) : 0,
                 std::string((label.empty() ? error : Within(label, error)).message()));
}

std::string KindContext::Resolve(const std::string& path) const {
  return (std::filesystem::path(name).parent_path() / path).string();
}

std::vector<std::string> ProblemNames() {
  std::vector<std::string> names = {"allocation"};
  for (const ProblemKind& kind : kProblemKinds) names.emplace_back(kind.name);
  return names;
}

bool Takes(const std::string& problem, const std::string& field) {
  const ProblemKind& kind = *FindProblemKind(problem);
  return Lists(kCommonFields, field) || Lists(kind.fields, field) ||
         Lists(kind.shared_fields, field);
}

absl::Status CheckFieldsApply(const KindContext& context, const v1::Scenario& scenario) {
  const ProblemKind* kind = FindProblemKind(scenario.problem());
  const std::string taken = absl::StrCat(kCommonFields, " ", kind ? kind->shared_fields : "");
  for (const v1::Scenario* part : {&context.overrides, &scenario}) {
    EK_RETURN_IF_ERROR(context.Placed(RefuseForeign(*part, kind, &ProblemKind::fields, taken)));
  }
  for (int i = 0; i < scenario.agents_size(); ++i) {
    const v1::Agent& agent = scenario.agents(i);
    const absl::Status status = RefuseForeign(agent, kind, &ProblemKind::agent_fields, "name");
    if (!status.ok()) return context.PlacedIn("agents", i, AgentLabel(agent.name()), status);
  }
  return absl::OkStatus();
}

absl::StatusOr<Input> ReadOtherKind(const KindContext& context, v1::Scenario scenario,
                                    std::vector<std::string> notes) {
  EK_RETURN_IF_ERROR(context.Placed(CheckProblemKind(scenario.problem())));
  EK_RETURN_IF_ERROR(CheckFieldsApply(context, scenario));
  if (const std::string& file = scenario.topology().file(); !file.empty()) {
    scenario.mutable_topology()->set_file(context.Resolve(file));
  }
  Override(context.overrides, scenario);
  EK_RETURN_IF_ERROR(context.Placed(CompleteCommonSettings(scenario)));
  Input input = {.scenario = std::move(scenario), .notes = std::move(notes)};
  EK_RETURN_IF_ERROR(TakeNames(context, input));
  const ProblemKind& kind = *FindProblemKind(input.scenario.problem());
  EK_RETURN_IF_ERROR(context.Placed(kind.complete(context, input)));
  if (context.reading != Reading::kDevices) EK_RETURN_IF_ERROR(context.Placed(JoinAgents(input)));
  return input;
}

}  // namespace evenkeel::problems
