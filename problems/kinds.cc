#include "problems/kinds.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "problems/allocation/kind.h"
#include "problems/fit/kind.h"
#include "problems/network/kind.h"
#include "problems/projection/kind.h"
#include "problems/settings.h"
#include "problems/team/team_kind.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

constexpr std::array kProblemKinds = {
    &kAllocationKind,
    &kFitKind,
    &kNetworkKind,
    &kProjectionKind,
};

constexpr const char* kCommonFields =
    "problem method tolerance max_steps time_limit seed threads topology heartbeat";

// Picks the list that a kind has for one type of message: a scenario or an agent.
using FieldList = const char* KindFields::*;

bool ListsField(std::string_view words, std::string_view field) {
  while (!words.empty()) {
    const std::string_view word = words.substr(0, words.find(' '));
    if (word == field) return true;
    words.remove_prefix(std::min(word.size() + 1, words.size()));
  }
  return false;
}

// The first kind that claims the field, or null.
const ProblemKind* ClaimantOf(FieldList list, std::string_view field) {
  for (const ProblemKind* kind : kProblemKinds) {
    if (ListsField(kind->fields.*list, field)) return kind;
  }
  return nullptr;
}

bool TakesAgentField(const ProblemKind& kind, std::string_view field) {
  return field == "name" || ListsField(kind.fields.agent, field) ||
         (kind.fields.all_unclaimed && ClaimantOf(&KindFields::agent, field) == nullptr);
}

// A FieldError for the first field that is set in `message` and that `kind` does not take.
absl::Status RefuseForeignFields(const google::protobuf::Message& message, const ProblemKind& kind,
                                 FieldList list) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  for (const auto* field : fields) {
    const std::string name(field->name());
    if (list == &KindFields::agent ? TakesAgentField(kind, name) : Takes(kind, name)) continue;
    if (!kind.fields.all_unclaimed) {
      return FieldError(name, absl::StrCat("does not apply to problem: ", kind.name));
    }
    // The user has probably just left out `problem`.
    return FieldError(name, absl::StrCat("needs problem: ", ClaimantOf(list, name)->name,
                                         ", not an ", kind.name));
  }
  return absl::OkStatus();
}

}  // namespace

std::span<const ProblemKind* const> ProblemKinds() { return kProblemKinds; }

const ProblemKind* FindKind(std::string_view name) {
  for (const ProblemKind* kind : kProblemKinds) {
    if (name.empty() || name == kind->name) return kind;
  }
  return nullptr;
}

const ProblemKind& KindOf(const v1::Scenario& scenario) {
  const ProblemKind* kind = FindKind(scenario.problem());
  EK_CHECK(kind != nullptr);
  return *kind;
}

const TeamKind* TeamKindOf(const v1::Scenario& scenario) {
  const ProblemKind* kind = FindKind(scenario.problem());
  return kind != nullptr && kind->team != nullptr ? &kind->team(scenario) : nullptr;
}

absl::Status CheckProblemKind(const std::string& name) {
  std::vector<std::string> names;
  names.reserve(kProblemKinds.size());
  for (const ProblemKind* kind : kProblemKinds) names.emplace_back(kind->name);
  return CheckChoice("problem", name, names);
}

bool Takes(const ProblemKind& kind, std::string_view field) {
  return ListsField(kCommonFields, field) || ListsField(kind.fields.scenario, field) ||
         ListsField(kind.fields.shared, field) ||
         (kind.fields.all_unclaimed && ClaimantOf(&KindFields::scenario, field) == nullptr);
}

absl::Status CheckFieldsApply(const ReadContext& context, const v1::Scenario& scenario) {
  const ProblemKind& kind = KindOf(scenario);
  for (const v1::Scenario* part : {&context.overrides, &scenario}) {
    EK_RETURN_IF_ERROR(context.Placed(RefuseForeignFields(*part, kind, &KindFields::scenario)));
  }
  for (int i = 0; i < scenario.agents_size(); ++i) {
    const v1::Agent& agent = scenario.agents(i);
    const absl::Status status = RefuseForeignFields(agent, kind, &KindFields::agent);
    if (!status.ok()) return context.PlacedIn("agents", i, AgentLabel(agent.name()), status);
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::problems
