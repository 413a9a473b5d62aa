// Reads a topology from a file that has two names a line, with a comma, a semicolon, a tab or
// spaces between them. A file in GraphML is passed on to its own reader.

#ifndef EVENKEEL_FORMATS_TABLE_EDGE_LIST_H_
#define EVENKEEL_FORMATS_TABLE_EDGE_LIST_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::formats {

// Each edge joins two of `names`. Lines above the first edge that name no agent are a heading,
// which adds to `notes`.
absl::StatusOr<v1::Topology> ReadEdgeList(const std::string& path,
                                          std::span<const std::string> names,
                                          std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_EDGE_LIST_H_
