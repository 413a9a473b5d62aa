#include "solver/devices/topology.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/graph/shapes.h"

namespace evenkeel::devices {
namespace {

absl::StatusOr<math::Graph> FromEdges(const v1::Topology& topology,
                                      std::span<const std::string> names) {
  absl::flat_hash_map<std::string_view, int> nodes;
  for (int i = 0; i < names.size(); ++i) nodes[names[i]] = i;
  std::vector<math::Graph::Edge> edges;
  for (const v1::Edge& edge : topology.edges()) {
    for (const std::string* end : {&edge.a(), &edge.b()}) {
      if (!nodes.contains(*end)) {
        return FieldError("topology.edges", UnknownWord("agent", *end, names));
      }
    }
    edges.emplace_back(nodes[edge.a()], nodes[edge.b()]);
  }
  return math::Graph(static_cast<int>(names.size()), edges);
}

// Names an agent outside the largest part, since that is where an edge is likely missing.
absl::Status CheckConnected(const math::Graph& graph, std::span<const std::string> names) {
  const std::vector<int> parts = graph.Parts();
  absl::flat_hash_map<int, int> sizes;
  for (const int part : parts) ++sizes[part];
  if (sizes.size() <= 1) return absl::OkStatus();
  const auto inside = std::ranges::max_element(parts, {}, [&](int part) { return sizes[part]; });
  const auto outside = std::ranges::find_if(parts, [&](int part) { return part != *inside; });
  return FieldError(
      "topology", absl::StrCat(AgentLabel(names[outside - parts.begin()]), " is not connected to ",
                               Quoted(names[inside - parts.begin()]), "; the edges make ",
                               sizes.size(), " parts, and must make one"));
}

}  // namespace

absl::StatusOr<math::Graph> MakeGraph(const v1::Topology& topology,
                                      std::span<const std::string> names) {
  if (!topology.edges().empty()) {
    EK_ASSIGN_OR_RETURN(math::Graph graph, FromEdges(topology, names));
    EK_RETURN_IF_ERROR(CheckConnected(graph, names));
    return graph;
  }
  const std::vector<std::string_view> shapes = math::ShapeNames();
  const std::string_view shape =
      topology.shape().empty() ? shapes.front() : std::string_view(topology.shape());
  std::optional<math::Graph> graph = math::MakeShape(shape, static_cast<int>(names.size()));
  if (graph) return *std::move(graph);
  const std::vector<std::string> known(shapes.begin(), shapes.end());
  return FieldError("topology", UnknownWord("shape", shape, known));
}

}  // namespace evenkeel::devices
