// `evenkeel check`: reads an input, and prints what was understood.

#include <algorithm>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/result_printer.h"
#include "cli/scenario_flags.h"
#include "formats/message_text.h"
#include "problems/kinds.h"
#include "solver/base/status_macros.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::cli {
namespace {

struct CheckFlags {
  ScenarioFlags scenario;
  bool json = false;
};

std::string CostText(const math::Cost& cost) {
  if (const auto* polynomial = std::get_if<math::Quadratic>(&cost)) {
    std::string text;
    for (const auto& [factor, power] : {std::pair{polynomial->quadratic, " x^2"},
                                        {polynomial->linear, " x"},
                                        {polynomial->constant, ""}}) {
      if (factor != 0) absl::StrAppend(&text, text.empty() ? "" : " + ", Amount(factor), power);
    }
    return text.empty() ? "0" : text;
  }
  if (const auto* log = std::get_if<math::LogUtility>(&cost))
    return Amount(-log->weight) + " log x";
  return std::holds_alternative<math::Softplus>(cost) ? "softplus" : "piecewise linear";
}

// The limits, weight and cost of each agent in the first period.
std::string CurveTable(const math::Problem& problem) {
  const size_t shown = RowsShown(problem.names.size());
  Rows rows = {{"agent", "min", "max", "weight",
                problem.market.periods > 1 ? "cost (all in period 0)" : "cost"}};
  for (size_t i = 0; i < shown; ++i) {
    const math::Curve& curve = problem.devices[i].curves.front();
    rows.push_back({problem.names[i], Amount(curve.min), Amount(curve.max), Amount(curve.weight),
                    CostText(curve.cost)});
  }
  const size_t more = problem.names.size() - shown;
  return Columns(rows, 0b1110) +
         (more > 0 ? absl::StrCat("... and ", more, " more; --json gives them all\n") : "");
}

// Each field that is given, with a series as its range, so that a wrong column or scale shows.
void ListFields(const google::protobuf::Message& entry, std::vector<std::string>& listed) {
  const auto& reflection = *entry.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(entry, &fields);
  for (const auto* field : fields) {
    std::string value;
    if (field->is_repeated()) {
      value = absl::StrCat("(", reflection.FieldSize(entry, field), ")");
    } else if (field->message_type() == v1::Series::GetDescriptor()) {
      const auto& series = static_cast<const v1::Series&>(reflection.GetMessage(entry, field));
      if (series.values().empty()) continue;
      const auto [least, most] = std::ranges::minmax(Values(series.values()));
      value = Amount(least) + (least == most ? "" : " to " + Amount(most));
    } else if (field->message_type() != nullptr) {
      ListFields(reflection.GetMessage(entry, field), listed);
      continue;
    } else if (field->cpp_type() == field->CPPTYPE_DOUBLE) {
      value = Amount(reflection.GetDouble(entry, field));
    } else {
      value = absl::StrCat(reflection.GetInt32(entry, field));
    }
    listed.push_back(absl::StrCat(field->name(), " ", value));
  }
}

// The kind of each agent's device, and the fields that the input gives it.
std::string FieldTable(const v1::Scenario& scenario) {
  Rows rows;
  for (v1::Agent agent : scenario.agents()) {
    rows.push_back({agent.name(), devices::KindName(agent)});
    agent.clear_name();
    std::vector<std::string> listed;
    ListFields(agent, listed);
    rows.back().push_back(absl::StrJoin(listed, ", "));
  }
  return Section({"agent", "device", "fields"}, std::move(rows));
}

// Whether limits, a weight and a cost are all there is to say of the agent.
bool IsPlainCurve(const v1::Agent& agent) { return devices::KindOf(agent).IsPlainCurve(agent); }

std::string FactTable(const problems::Input& input) {
  Rows rows = {{"problem", input.scenario.problem()}};
  for (const auto& [name, value] : problems::KindOf(input.scenario).describe(input)) {
    rows.push_back({name, value});
  }
  for (const std::string& note : input.notes) rows.push_back({"note", note});
  return Columns(rows);
}

// Empty for a problem that has no devices.
std::string DeviceTable(const problems::Input& input) {
  if (input.problem.devices.empty()) return "";
  const bool plain = std::ranges::all_of(input.scenario.agents(), IsPlainCurve);
  return plain ? "\n" + CurveTable(input.problem) : FieldTable(input.scenario);
}

absl::StatusOr<Exit> RunCheck(const CheckFlags& flags) {
  EK_ASSIGN_OR_RETURN(problems::Input input, flags.scenario.Read(problems::Reading::kCluster));
  if (problems::KindOf(input.scenario).has_data_files) {
    // A cluster leaves the agents' own files to them, so only this reading checks all the data.
    EK_ASSIGN_OR_RETURN(input, flags.scenario.Read(problems::Reading::kProblem));
  }
  if (flags.json) {
    for (const std::string& note : input.notes) Warn(note);
    // A series stays a plain list unless the scenario asks to roll.
    if (!input.scenario.rolling() && !input.scenario.has_speed())
      scenario::DropLater(input.scenario);
    EK_RETURN_IF_ERROR(Print(formats::ToJson(input.scenario) + "\n"));
  } else {
    EK_RETURN_IF_ERROR(Print(FactTable(input) + DeviceTable(input)));
  }
  return Exit::kSuccess;
}

}  // namespace

Command CheckCommand() {
  auto flags = std::make_shared<CheckFlags>();
  Command command = {
      .name = "check",
      .summary = "Validate an input and say what was understood",
      .examples = {"evenkeel check examples/chargers.yaml",
                   "evenkeel check examples/generators.csv --total 400 --json > scenario.json"},
      .run = [flags] { return RunCheck(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kCluster);
  command.flags.push_back(
      Under(FlagGroup::kOutput, {"--json", "Print the input as a JSON scenario", &flags->json}));
  return command;
}

}  // namespace evenkeel::cli
