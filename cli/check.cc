#include <algorithm>
#include <cmath>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/kinds.h"
#include "cli/result_printer.h"
#include "cli/scenario_flags.h"
#include "formats/message_text.h"
#include "problems/input_kinds.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::cli {
namespace {

struct CheckFlags {
  ScenarioFlags scenario;
  bool json = false;
};

// What the devices together can use of the pool, and whether that meets the total.
void DescribeReach(const math::Problem& problem, Rows& rows) {
  std::vector<double> least(problem.market.periods);
  std::vector<double> most(problem.market.periods);
  bool reachable = true;
  for (int period = 0; period < problem.market.periods; ++period) {
    for (const math::Device& device : problem.devices) {
      const math::Interval limits = math::PoolLimits(device, period);
      least[period] += limits.low;
      most[period] += limits.high;
    }
    const double total = problem.total[period];
    const double rounding = 1e-12 * std::abs(total);
    reachable = reachable && total >= least[period] - rounding &&
                (total <= most[period] + rounding || problem.market.sense == math::Sense::kAtMost);
  }
  rows.push_back({"least", Amounts(least)});
  rows.push_back({"most", Amounts(most)});
  if (!reachable) {
    rows.push_back(
        {"note", "The agents' limits cannot meet the total: there will be a shortfall."});
  }
}

std::string Summary(const problems::Input& input) {
  const v1::Scenario& scenario = input.scenario;
  const v1::Topology& topology = scenario.topology();
  Rows rows = {
      {"problem", scenario.problem()},
      {"agents", absl::StrCat(input.problem.names.size())},
      {"periods", absl::StrCat(scenario.periods(), " of ", Amount(scenario.period_hours()), " h")},
      {"topology",
       topology.edges().empty() ? topology.shape() : Count(topology.edges_size(), "edge")},
      {"method", scenario.method()},
      {"sense", formats::EnumText(*v1::Sense_descriptor(), scenario.sense())},
      {"total", Amounts(input.problem.total)}};
  if (const absl::StatusOr<scenario::Horizon> horizon = scenario::MakeHorizon(scenario);
      horizon.ok() && horizon->start) {
    rows.push_back({"horizon", horizon->Text(*horizon->start) + " to " +
                                   horizon->Text(horizon->Begin(horizon->periods))});
  }
  DescribeReach(input.problem, rows);
  for (const std::string& note : input.notes) rows.push_back({"note", note});
  return Columns(rows);
}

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

std::string Agents(const math::Problem& problem) {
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

std::string Devices(const v1::Scenario& scenario) {
  Rows rows;
  for (v1::Agent agent : scenario.agents()) {
    rows.push_back({agent.name(), devices::DeviceKind(agent)});
    agent.clear_name();
    std::vector<std::string> listed;
    ListFields(agent, listed);
    rows.back().push_back(absl::StrJoin(listed, ", "));
  }
  return Section({"agent", "device", "fields"}, std::move(rows));
}

// Whether limits, a weight and a cost are all there is to say of the agent.
bool IsPlainCurve(const v1::Agent& agent) {
  const v1::Generator& generator = agent.generator();
  return agent.has_share() || agent.has_relay() ||
         (agent.has_generator() && !generator.has_ramp_up() && !generator.has_ramp_down());
}

std::string OtherSummary(const problems::Input& input) {
  Rows rows = CommandsFor(input.scenario)->describe(input);
  rows.insert(rows.begin(), {"problem", input.scenario.problem()});
  rows.push_back({"method", input.scenario.method()});
  for (const std::string& note : input.notes) rows.push_back({"note", note});
  return Columns(rows);
}

absl::StatusOr<Exit> RunCheck(const CheckFlags& flags) {
  EK_ASSIGN_OR_RETURN(problems::Input input, flags.scenario.Read(problems::Reading::kCluster));
  if (!problems::IsAllocation(input.scenario)) {
    // Only this reading loads the data.
    EK_ASSIGN_OR_RETURN(input, flags.scenario.Read(problems::Reading::kProblem));
  }
  if (flags.json) {
    for (const std::string& note : input.notes) Warn(note);
    // A series stays a plain list unless the scenario asks to roll.
    if (!input.scenario.rolling() && !input.scenario.has_speed())
      scenario::DropLater(input.scenario);
    EK_RETURN_IF_ERROR(Print(formats::ToJson(input.scenario) + "\n"));
  } else if (!problems::IsAllocation(input.scenario)) {
    EK_RETURN_IF_ERROR(Print(OtherSummary(input)));
  } else {
    const bool plain = std::ranges::all_of(input.scenario.agents(), IsPlainCurve);
    EK_RETURN_IF_ERROR(
        Print(Summary(input) + (plain ? "\n" + Agents(input.problem) : Devices(input.scenario))));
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
  command.flags.push_back({"--json", "Print the input as a JSON scenario", &flags->json});
  return command;
}

}  // namespace evenkeel::cli
