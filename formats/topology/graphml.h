// Reads GraphML, as the Internet Topology Zoo, NetworkX, igraph, Gephi and yEd write it.

#ifndef EVENKEEL_FORMATS_TOPOLOGY_GRAPHML_H_
#define EVENKEEL_FORMATS_TOPOLOGY_GRAPHML_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "formats/topology/network_map.h"

namespace evenkeel::formats {

// Whether a file is meant as GraphML, judging by its name or by how it starts.
bool IsGraphMl(std::string_view text, const std::string& path);

// Returns the nodes and edges of all the file's graphs, nested ones included. Directions are
// ignored. `text` is UTF-8, whatever encoding it declares, and errors call it `path`.
absl::StatusOr<NetworkMap> ParseGraphMl(std::string_view text, const std::string& path);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TOPOLOGY_GRAPHML_H_
