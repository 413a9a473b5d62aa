#include "problems/fit/fit_input.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "problems/fit/rows/rows_settings.h"
#include "problems/outcome.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

constexpr int kDefaultFitAgents = 4;
constexpr int kMostFitAgents = 100'000;

absl::Status CompleteFitMethod(v1::Scenario& scenario) {
  EK_RETURN_IF_ERROR(CheckRowsSettings(scenario));
  if (scenario.split() == v1::SPLIT_ROWS) return absl::OkStatus();
  EK_RETURN_IF_ERROR(CheckChoice("method", scenario.method(), {"auto", "prcd", "pcdm"}));
  if (scenario.method() != "auto" && !scenario.has_tau()) scenario.set_tau(1);
  return absl::OkStatus();
}

absl::Status CheckPenalties(const v1::Scenario& s) {
  EK_RETURN_IF_ERROR(CheckRanges({
      {"l1", true, s.l1(), 0, devices::kLargestNumber},
      {"l2", true, s.l2(), 0, devices::kLargestNumber},
      {"group_lasso", true, s.group_lasso(), 0, devices::kLargestNumber},
      {"lower", s.has_lower(), s.lower(), -math::kInfinity, scenario::kLargestDatum},
      {"upper", s.has_upper(), s.upper(), -scenario::kLargestDatum, math::kInfinity},
      {"agent_count", s.has_agent_count(), static_cast<double>(s.agent_count()), 1, kMostFitAgents},
      {"feature_count", s.has_feature_count(), static_cast<double>(s.feature_count()), 1,
       scenario::kMostFeatures},
      {"first_index", true, static_cast<double>(s.first_index()), 0, 1},
  }));
  if (s.has_lower() && s.has_upper() && s.lower() > s.upper()) {
    return FieldError(
        "lower", absl::StrCat("is ", NumberText(s.lower()),
                              ", but must be at most upper, which is ", NumberText(s.upper())));
  }
  if (s.group_lasso() > 0 && (s.has_lower() || s.has_upper())) {
    return FieldError("group_lasso", "cannot be combined with lower or upper");
  }
  if (s.group_lasso() > 0 && s.groups().empty()) {
    return FieldError("group_lasso", "needs groups, such as [[1-3], [4, 7]]");
  }
  if (!s.has_group_lasso() && !s.groups().empty()) {
    return FieldError("groups", "needs group_lasso, the weight of their penalty");
  }
  if (s.classes().empty()) return absl::OkStatus();
  if (s.loss() != v1::LOSS_LOGISTIC) return FieldError("classes", "needs loss: logistic");
  if (s.classes_size() == 2 && !scenario::SameClass(s.classes(0), s.classes(1)))
    return absl::OkStatus();
  return FieldError("classes", "must be two different labels: that for -1, then that for +1");
}

// Resolves the paths of the data, and makes sure that it is given either once or for each agent.
// Without `agents` it makes up their names.
absl::Status CompleteFitAgents(const ReadContext& context, Input& input) {
  v1::Scenario& scenario = input.scenario;
  if (!scenario.data().empty() && context.overrides.data().empty()) {
    scenario.set_data(context.Resolve(scenario.data()));
  }
  const bool whole = context.whole();
  for (int i = 0; i < scenario.agents_size(); ++i) {
    v1::Agent& agent = *scenario.mutable_agents(i);
    const bool own = !agent.data().empty();
    if (own) agent.set_data(context.Resolve(agent.data()));
    if (!whole || own == scenario.data().empty()) continue;
    return context.PlacedIn(
        "agents", i, AgentLabel(agent.name()),
        FieldError("data",
                   own ? "cannot stand beside the scenario's data; give one or the other"
                       : "is missing; give each agent a file, or the scenario one for all"));
  }
  if (scenario.agents().empty()) {
    if (whole && scenario.data().empty()) {
      return FieldError("data", "is missing; name a file of LIBSVM text or CSV");
    }
    if (!scenario.has_agent_count()) scenario.set_agent_count(kDefaultFitAgents);
    for (int i = 1; i <= scenario.agent_count(); ++i) {
      input.problem.names.push_back(absl::StrCat("agent", i));
    }
  } else if (!scenario.has_agent_count()) {
    scenario.set_agent_count(scenario.agents_size());
  } else if (context.reading != Reading::kDevices &&
             scenario.agent_count() != scenario.agents_size()) {
    return FieldError("agent_count", absl::StrCat("is ", scenario.agent_count(),
                                                  ", but agents has ", scenario.agents_size()));
  }
  return absl::OkStatus();
}

// The columns first <= j <= last that a heading, an index or a range of indices stands for.
absl::StatusOr<std::pair<int, int>> FindFeatures(const std::string& text, const v1::Schema& schema,
                                                 int feature_count) {
  const auto& headings = schema.features();
  if (const auto named = std::ranges::find(headings, text); named != headings.end()) {
    return std::pair<int, int>(named - headings.begin(), named - headings.begin());
  }
  const int base = schema.has_first_index() ? schema.first_index() : 1;
  const std::vector<std::string> ends = absl::StrSplit(text, '-');
  int first = 0;
  int last = 0;
  if (ends.size() > 2 || !absl::SimpleAtoi(ends.front(), &first) ||
      !absl::SimpleAtoi(ends.back(), &last) || first > last) {
    return FieldError("groups", headings.empty()
                                    ? Quoted(text) + " is neither an index nor a range such as 4-9"
                                    : UnknownWord("feature", text,
                                                  std::vector(headings.begin(), headings.end())));
  }
  if (first < base || last - base >= feature_count) {
    return FieldError("groups", absl::StrCat(Quoted(text), " is not among the data's features, ",
                                             base, " to ", base + feature_count - 1));
  }
  return std::pair(first - base, last - base);
}

}  // namespace

absl::Status CompleteFit(const ReadContext& context, Input& input) {
  v1::Scenario& scenario = input.scenario;
  scenario.set_loss(scenario.loss());
  scenario.set_split(scenario.split());
  EK_RETURN_IF_ERROR(CheckPenalties(scenario));
  EK_RETURN_IF_ERROR(CompleteFitMethod(scenario));
  EK_RETURN_IF_ERROR(CompleteFitAgents(context, input));
  if (!context.whole()) return absl::OkStatus();
  if (scenario.method() == "auto" && scenario.has_tau() && scenario.split() == v1::SPLIT_FEATURES) {
    input.notes.emplace_back("tau applies to prcd and pcdm; auto chooses its own steps.");
  }
  // On a cluster only an agent reads its own file.
  if (context.reading == Reading::kCluster && scenario.data().empty()) return absl::OkStatus();
  EK_ASSIGN_OR_RETURN(FitInput fit, LoadFit(scenario, context.files));
  input.notes.insert(input.notes.end(), fit.notes.begin(), fit.notes.end());
  input.fit = std::make_shared<const FitInput>(std::move(fit));
  return absl::OkStatus();
}

std::optional<math::BlockMethod> BlockMethodOf(const v1::Scenario& scenario) {
  if (scenario.method() == "auto") return std::nullopt;
  return scenario.method() == "prcd" ? math::BlockMethod::kPrcd : math::BlockMethod::kPcdm;
}

absl::StatusOr<math::FitSettings> MakeFitSettings(const v1::Scenario& scenario,
                                                  const v1::Schema& schema, int feature_count) {
  math::FitSettings settings = {
      .loss = scenario::LossOf(scenario.loss()),
      .penalty = {.l1 = scenario.l1(), .l2 = scenario.l2(), .norm = scenario.group_lasso()},
      .intercept = scenario.intercept()};
  if (scenario.has_lower()) settings.penalty.lower = scenario.lower();
  if (scenario.has_upper()) settings.penalty.upper = scenario.upper();
  std::vector<bool> taken(scenario.groups().empty() ? 0 : feature_count);
  for (const v1::FeatureGroup& group : scenario.groups()) {
    if (group.features().empty()) return FieldError("groups", "a group is empty");
    std::vector<int>& columns = settings.groups.emplace_back();
    for (const std::string& text : group.features()) {
      EK_ASSIGN_OR_RETURN(const auto range, FindFeatures(text, schema, feature_count));
      for (int j = range.first; j <= range.second; ++j) {
        if (taken[j]) {
          return FieldError("groups", Quoted(text) + " repeats a feature; groups may not overlap");
        }
        taken[j] = true;
        columns.push_back(j);
      }
    }
  }
  if (settings.penalty.norm == 0) settings.groups.clear();
  return settings;
}

absl::StatusOr<FitInput> LoadFit(const v1::Scenario& scenario, const Files& files) {
  FitInput fit;
  EK_ASSIGN_OR_RETURN(scenario::FitData file, files.ReadFitData(scenario, fit.row_counts));
  fit.dataset = std::move(file.dataset);
  fit.schema = std::move(file.schema);
  fit.notes = std::move(file.notes);
  EK_ASSIGN_OR_RETURN(fit.settings,
                      MakeFitSettings(scenario, fit.schema, fit.dataset.feature_count()));
  return fit;
}

v1::Result FitResult(const math::FitSolution& solution, const v1::Schema& schema, bool intercept) {
  v1::Result result;
  result.set_problem("fit");
  SetStatus(solution, result);
  const math::FitCertificate& certificate = solution.certificate;
  result.set_objective(certificate.objective);
  if (certificate.bound) {
    result.set_bound(std::min(*certificate.bound, certificate.objective));
    result.set_gap(certificate.error());
  } else if (certificate.residual) {
    result.set_residual(*certificate.residual);
  }
  result.mutable_weights()->Add(solution.weights.begin(), solution.weights.end());
  if (intercept) result.set_intercept(solution.intercept);
  *result.mutable_schema() = schema;
  result.mutable_counts()->set_steps(solution.steps);
  return result;
}

}  // namespace evenkeel::problems
