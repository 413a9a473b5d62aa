// What a kind of problem is told while it checks a scenario: where the scenario comes from, and how
// much of it is needed.
//
// Checks return a FieldError (solver/base/errors.h), which names a field but no file. To *place*
// such an error is to add where the user wrote that field: a flag, or a file and a line.

#ifndef EVENKEEL_PROBLEMS_READ_CONTEXT_H_
#define EVENKEEL_PROBLEMS_READ_CONTEXT_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "problems/files.h"
#include "problems/input.h"

namespace evenkeel::problems {

struct ReadContext {
  // Places a FieldError about the top level. Any other status is returned as it is.
  absl::Status Placed(const absl::Status& error) const;
  // Places a FieldError about one item of a list such as `agents` or `flows`. `label` is what to
  // call the item, as AgentLabel gives it.
  absl::Status PlacedIn(std::string_view list, int item, std::string_view label,
                        const absl::Status& error) const;

  // A path that is written in the scenario, as the working folder sees it.
  std::string Resolve(const std::string& path) const { return files.Beside(name, path); }
  // Whether all agents are there with all that is theirs, so that checks across agents apply.
  bool whole() const { return reading == Reading::kProblem || reading == Reading::kCluster; }

  // Refuses `edges: []` unless a flag replaces the topology. A message cannot tell an empty list
  // from none, so it would silently mean the default shape.
  absl::Status CheckHasEdges() const;
  // If the input's topology names a file, replaces it by that file's edges. The error is a
  // FieldError.
  absl::Status ReadTopologyFile(Input& input) const;

  // The path of the scenario, which is also what errors call it.
  const std::string& name;
  Reading reading;
  // The fields that flags have set. Each replaces the file's.
  const v1::Scenario& overrides;
  const Files& files;
  // The document. Null for an input that is not YAML or JSON.
  const SourceNode* root = nullptr;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_READ_CONTEXT_H_
