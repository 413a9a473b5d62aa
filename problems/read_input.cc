#include "problems/read_input.h"

#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/matpower/matpower.h"
#include "formats/table/generators.h"
#include "formats/text/decode.h"
#include "formats/text/file.h"
#include "problems/allocation/input_builder.h"
#include "problems/input_kinds.h"
#include "problems/read_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

// A message cannot tell an empty list from none, which would silently mean the default.
absl::Status CheckHasEdges(const formats::Node& root, const std::string& name) {
  const formats::Node* topology = root.Find("topology");
  const formats::Node* edges = topology != nullptr ? topology->Find("edges") : nullptr;
  if (edges == nullptr || edges->kind != formats::Node::Kind::kList || !edges->items.empty()) {
    return absl::OkStatus();
  }
  return ErrorAt(name, edges->line, "topology.edges: is empty, so no agents are connected");
}

absl::Status CheckRoot(const formats::Node& root, const std::string& name) {
  if (root.kind != formats::Node::Kind::kMap) {
    return ErrorAt(name, root.line,
                   "expected a scenario, with fields such as total and agents; the name of a table "
                   "must end in .csv, and that of a MATPOWER case in .m; for learning data see "
                   "`evenkeel fit`");
  }
  const formats::Node* problem = root.Find("problem");
  if (problem == nullptr || problem->kind != formats::Node::Kind::kScalar) return absl::OkStatus();
  const absl::Status kind = CheckProblemKind(problem->text);
  return kind.ok() ? kind : ErrorAt(name, problem->line, std::string(kind.message()));
}

absl::StatusOr<Input> ReadScenario(const std::string& text, InputBuilder& builder) {
  const std::string& name = builder.name();
  EK_ASSIGN_OR_RETURN(const formats::Document document, formats::ParseDocument(text, name));
  const formats::Node& root = document.root();
  EK_RETURN_IF_ERROR(CheckRoot(root, name));
  v1::Scenario scenario;
  const bool bare = builder.reading() == Reading::kDevices && root.Find("name") != nullptr;
  EK_RETURN_IF_ERROR(bare ? formats::FillMessage(root, name, *scenario.add_agents())
                          : formats::FillMessage(root, name, scenario));
  const KindContext context = {name, builder.reading(), builder.overrides(), &root};
  if (!IsAllocation(scenario)) {
    if (!builder.overrides().has_topology()) EK_RETURN_IF_ERROR(CheckHasEdges(root, name));
    return ReadOtherKind(context, std::move(scenario), std::move(builder.notes()));
  }
  EK_RETURN_IF_ERROR(CheckFieldsApply(context, scenario));
  google::protobuf::RepeatedPtrField<v1::Agent> agents;
  agents.Swap(scenario.mutable_agents());
  if (agents.size() > 1 && !builder.overrides().has_topology()) {
    EK_RETURN_IF_ERROR(CheckHasEdges(root, name));
  }
  EK_RETURN_IF_ERROR(builder.Begin(std::move(scenario), &root));
  builder.Reserve(agents.size());
  for (int i = 0; i < agents.size(); ++i) {
    const formats::Node* source = bare ? &root : root.Find("agents")->items[i];
    const auto line_of = [&](std::string_view field) { return source->LineOf(field); };
    EK_RETURN_IF_ERROR(builder.ReadSeries(agents[i], *source));
    EK_RETURN_IF_ERROR(builder.Add(agents[i], source->line, line_of));
  }
  return builder.Finish();
}

}  // namespace

absl::StatusOr<Input> ReadInput(const std::string& path, Reading reading,
                                const v1::Scenario& overrides) {
  InputBuilder builder(path, reading, overrides);
  const std::string extension = formats::Extension(path);
  // Of a MATPOWER case only numbers are read, so its code page does not matter.
  EK_ASSIGN_OR_RETURN(const std::string text,
                      formats::ReadText(path, extension == ".m" ? nullptr : &builder.notes()));
  if (extension == ".m" || extension == ".csv" || extension == ".tsv") {
    EK_RETURN_IF_ERROR(CheckFieldsApply({path, reading, overrides}, {}));
  }
  if (extension == ".m") return formats::ReadMatpower(text, builder);
  if (extension == ".csv" || extension == ".tsv") return formats::ReadGenerators(text, builder);
  return ReadScenario(text, builder);
}

absl::StatusOr<Input> ParseScenario(const std::string& text, const std::string& name,
                                    Reading reading, const v1::Scenario& overrides) {
  InputBuilder builder(name, reading, overrides);
  EK_ASSIGN_OR_RETURN(const std::string decoded, formats::DecodeText(text, name, &builder.notes()));
  return ReadScenario(decoded, builder);
}

}  // namespace evenkeel::problems
