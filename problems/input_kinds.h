// The kinds of problem other than an allocation. A new one is a file and a line in kinds.cc.

#ifndef EVENKEEL_PROBLEMS_INPUT_KINDS_H_
#define EVENKEEL_PROBLEMS_INPUT_KINDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/document/document.h"
#include "problems/input.h"

namespace evenkeel::problems {

// Where a scenario comes from.
struct KindContext {
  // Adds the place to a FieldError about the top level: the flag, or the file and line. Any other
  // status stays as it is.
  absl::Status Placed(const absl::Status& error) const;
  // The same for a FieldError about one item of a list such as `agents` or `flows`. `label` is what
  // to call the item, as AgentLabel gives it.
  absl::Status PlacedIn(std::string_view list, int item, std::string_view label,
                        const absl::Status& error) const;
  // A path in the file, as the working folder sees it.
  std::string Resolve(const std::string& path) const;

  const std::string& name;
  Reading reading;
  const v1::Scenario& overrides;
  // Null where there is no document.
  const formats::Node* root = nullptr;
};

struct ProblemKind {
  const char* name;
  // Field names with spaces between them. Every kind takes problem, method, tolerance, max_steps,
  // time_limit, seed, threads, topology and heartbeat. What a kind does not take is refused.
  //
  // The fields of a scenario, and of an agent, that an allocation does not have.
  const char* fields;
  const char* agent_fields;
  // The fields of an allocation's scenario that it takes too.
  const char* shared_fields;
  // Checks the method and its own fields, and fills in their defaults. The flags are applied and
  // the common fields are complete. Input::scenario keeps its agents under every Reading, and
  // Input::problem has nothing but their checked names, which this may replace. The topology is
  // checked against those names afterwards. A FieldError is given its place by the caller.
  absl::Status (*complete)(const KindContext& context, Input& input);
};

// With "allocation" first.
std::vector<std::string> ProblemNames();

// Whether a kind other than an allocation takes this top-level field.
bool Takes(const std::string& problem, const std::string& field);

// Refuses the fields of other kinds, at the top level and in the agents. The flags are not applied
// yet.
absl::Status CheckFieldsApply(const KindContext& context, const v1::Scenario& scenario);

// For a scenario that is no allocation. `notes` are those of reading its text.
absl::StatusOr<Input> ReadOtherKind(const KindContext& context, v1::Scenario scenario,
                                    std::vector<std::string> notes = {});

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_INPUT_KINDS_H_
