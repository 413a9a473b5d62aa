#include "problems/fit/fit_parts.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/scenario/enum_text.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems {
namespace {

// The scenario's agents, or else bare ones with the names that were made up for them.
std::vector<v1::Agent> FitAgents(const Input& input) {
  std::vector<v1::Agent> agents(input.scenario.agents().begin(), input.scenario.agents().end());
  if (!agents.empty()) return agents;
  for (const std::string& name : input.problem.names) agents.emplace_back().set_name(name);
  return agents;
}

// For each feature, the first of the features that must go to the same agent. The parts of a table
// are consecutive columns, so there a group also takes all columns that lie between its own.
std::vector<int> FirstOfGroups(const FitInput& fit) {
  std::vector<int> firsts(fit.dataset.feature_count());
  std::iota(firsts.begin(), firsts.end(), 0);
  for (const std::vector<int>& group : fit.settings.groups) {
    const int first = std::ranges::min(group);
    for (const int feature : group) firsts[feature] = first;
  }
  if (!scenario::IsTable(fit.schema)) return firsts;
  for (int j = std::ssize(firsts) - 2; j >= 0; --j) firsts[j] = std::min(firsts[j], firsts[j + 1]);
  for (int& first : firsts) first = firsts[first];
  return firsts;
}

// For each feature, the agent that gets it. Agents take consecutive features until they have their
// share of the values. No agent goes without while there are enough features.
std::vector<int> AssignFeatures(const FitInput& fit, int agents) {
  const std::vector<int> firsts = FirstOfGroups(fit);
  std::vector<double> loads(firsts.size());
  for (int j = 0; j < std::ssize(firsts); ++j) {
    loads[firsts[j]] += static_cast<double>(fit.dataset.matrix.column(j).size + 1);
  }
  const double share = std::reduce(loads.begin(), loads.end()) / agents;
  int64_t left = std::ranges::count_if(loads, [](double load) { return load > 0; });
  std::vector<int> owners(firsts.size());
  double assigned = 0;
  for (int j = 0, agent = 0; j < std::ssize(firsts); ++j) {
    if (firsts[j] != j) {
      owners[j] = owners[firsts[j]];
      continue;
    }
    const bool full = assigned + loads[j] / 2 > share * (agent + 1) || left < agents - agent;
    if (j > 0 && full && agent + 1 < agents) ++agent;
    owners[j] = agent;
    assigned += loads[j];
    --left;
  }
  return owners;
}

// In LIBSVM text a feature is known by its index, so the other agents' columns stay as empty ones.
scenario::FitData ColumnsOf(const FitInput& fit, const std::vector<int>& owners, int agent) {
  scenario::FitData part = {.dataset = {.labels = fit.dataset.labels}, .schema = fit.schema};
  math::SparseMatrix& matrix = part.dataset.matrix;
  matrix.row_count = fit.dataset.row_count();
  part.schema.clear_features();
  for (int j = 0; j < std::ssize(owners); ++j) {
    if (owners[j] == agent) {
      matrix.AddColumn(fit.dataset.matrix.column(j));
      if (scenario::IsTable(fit.schema)) part.schema.add_features(fit.schema.features(j));
    } else if (!scenario::IsTable(fit.schema)) {
      matrix.EndColumn();
    }
  }
  return part;
}

scenario::FitData RowsOf(const FitInput& fit, int64_t agent, int agents) {
  const auto first = static_cast<int>(agent * fit.dataset.row_count() / agents);
  const auto end = static_cast<int>((agent + 1) * fit.dataset.row_count() / agents);
  const auto labels = fit.dataset.labels.begin();
  return {.dataset = {fit.dataset.matrix.RowRange(first, end), {labels + first, labels + end}},
          .schema = fit.schema};
}

}  // namespace

absl::StatusOr<v1::Scenario> FitRoster(const Input& input) {
  v1::Scenario roster = input.scenario;
  roster.clear_data();
  roster.clear_agent_count();
  roster.clear_agents();
  for (const v1::Agent& agent : FitAgents(input)) roster.add_agents()->set_name(agent.name());
  return roster;
}

absl::StatusOr<std::vector<Part>> FitParts(const Input& input, const Files& files) {
  const v1::Scenario& scenario = input.scenario;
  std::vector<Part> parts;
  for (v1::Agent& agent : FitAgents(input)) {
    const bool own = !agent.data().empty();
    if (own != scenario.data().empty()) {
      return Within(AgentLabel(agent.name()),
                    FieldError("data", "must be given either for each agent or once for all"));
    }
    // The agent's process may have another working folder.
    if (own) agent.set_data(files.Absolute(agent.data()));
    parts.push_back({.agent = std::move(agent)});
  }
  if (scenario.data().empty()) return parts;

  EK_ASSIGN_OR_RETURN(const std::shared_ptr<const FitInput> whole, WholeFit(input, files));
  const FitInput& fit = *whole;
  const int agents = static_cast<int>(parts.size());
  const bool by_rows = scenario.split() == v1::SPLIT_ROWS;
  if (by_rows && agents > fit.dataset.row_count()) {
    return FieldError("agent_count", absl::StrCat("is ", agents, ", but the data has only ",
                                                  fit.dataset.row_count(), " rows"));
  }
  const std::vector<int> owners = by_rows ? std::vector<int>() : AssignFeatures(fit, agents);
  for (int agent = 0; agent < agents; ++agent) {
    scenario::FitData part = by_rows ? RowsOf(fit, agent, agents) : ColumnsOf(fit, owners, agent);
    if (agent == 0) part.notes = fit.notes;
    parts[agent].data = std::make_shared<const scenario::FitData>(std::move(part));
  }
  return parts;
}

absl::StatusOr<std::shared_ptr<const FitInput>> WholeFit(const Input& input, const Files& files) {
  if (input.fit) return input.fit;
  EK_ASSIGN_OR_RETURN(FitInput fit, LoadFit(input.scenario, files));
  return std::make_shared<const FitInput>(std::move(fit));
}

void DescribePart(const scenario::FitData& part, v1::Scenario& settings) {
  if (part.schema.classes_size() == 2) *settings.mutable_classes() = part.schema.classes();
  settings.clear_feature_count();
  settings.clear_first_index();
  if (scenario::IsTable(part.schema)) return;
  settings.set_first_index(part.schema.first_index());
  if (part.dataset.feature_count() > 0) settings.set_feature_count(part.dataset.feature_count());
}

absl::Status CheckReadAlike(const scenario::FitData& part, const v1::Scenario& roster) {
  if (part.schema.loss() != roster.loss()) {
    const auto name = [](v1::Loss loss) {
      return scenario::EnumText(*v1::Loss_descriptor(), loss);
    };
    return FieldError("loss", absl::StrCat("is ", name(part.schema.loss()), " in its file, but ",
                                           name(roster.loss()), " on the roster"));
  }
  const auto& classes = part.schema.classes();
  if (roster.classes().empty() || classes.size() < 2 ||
      std::ranges::equal(classes, roster.classes(), scenario::SameClass)) {
    return absl::OkStatus();
  }
  return FieldError("classes", "differ from those on the roster; give its file the same");
}

}  // namespace evenkeel::problems
