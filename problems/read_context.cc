#include "problems/read_context.h"

#include <memory>
#include <utility>

#include "solver/base/errors.h"

namespace evenkeel::problems {

absl::Status ReadContext::Placed(const absl::Status& error) const {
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

absl::Status ReadContext::PlacedIn(std::string_view list, int item, std::string_view label,
                                   const absl::Status& error) const {
  if (error.ok()) return error;
  const std::unique_ptr<SourceNode> entry = root != nullptr ? root->Item(list, item) : nullptr;
  const SourceNode* source = entry != nullptr ? entry.get() : root;
  return ErrorAt(name, source != nullptr ? source->LineOf(FieldOf(error)) : 0,
                 std::string((label.empty() ? error : Within(label, error)).message()));
}

absl::Status ReadContext::CheckHasEdges() const {
  if (root == nullptr || overrides.has_topology()) return absl::OkStatus();
  const std::unique_ptr<SourceNode> topology = root->Find("topology");
  const std::unique_ptr<SourceNode> edges = topology != nullptr ? topology->Find("edges") : nullptr;
  if (edges == nullptr || !edges->IsEmptyList()) return absl::OkStatus();
  return ErrorAt(name, edges->line(), "topology.edges: is empty, so no agents are connected");
}

absl::Status ReadContext::ReadTopologyFile(Input& input) const {
  const std::string path = input.scenario.topology().file();
  if (path.empty()) return absl::OkStatus();
  absl::StatusOr<v1::Topology> edges = files.ReadEdges(path, input.problem.names, input.notes);
  if (!edges.ok()) return FieldError("topology.file", std::string(edges.status().message()));
  *input.scenario.mutable_topology() = *std::move(edges);
  return absl::OkStatus();
}

}  // namespace evenkeel::problems
