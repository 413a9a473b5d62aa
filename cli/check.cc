#include <cmath>
#include <memory>

#include "absl/strings/str_cat.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/scenario_flags.h"
#include "core/status_macros.h"
#include "formats/message_text.h"

namespace evenkeel {
namespace {

using Rows = std::vector<std::vector<std::string>>;

struct CheckFlags {
  ScenarioFlags scenario;
  bool json = false;
};

// What the devices together can use of the pool, and whether that meets the total.
void DescribeReach(const Problem& problem, Rows& rows) {
  std::vector<double> least(problem.market.periods);
  std::vector<double> most(problem.market.periods);
  bool reachable = true;
  for (int period = 0; period < problem.market.periods; ++period) {
    for (const Device& device : problem.devices) {
      const Interval limits = PoolLimits(device, period);
      least[period] += limits.low;
      most[period] += limits.high;
    }
    const double total = problem.total[period];
    const double rounding = 1e-12 * std::abs(total);
    reachable = reachable && total >= least[period] - rounding &&
                (total <= most[period] + rounding || problem.market.sense == Sense::kAtMost);
  }
  rows.push_back({"least", Amounts(least)});
  rows.push_back({"most", Amounts(most)});
  if (!reachable) {
    rows.push_back(
        {"note", "The agents' limits cannot meet the total: there will be a shortfall."});
  }
}

std::string Summary(const Input& input) {
  const v1::Scenario& scenario = input.scenario;
  const v1::Topology& topology = scenario.topology();
  Rows rows = {
      {"problem", scenario.problem()},
      {"agents", absl::StrCat(input.problem.names.size())},
      {"periods", absl::StrCat(scenario.periods(), " of ", Amount(scenario.period_hours()), " h")},
      {"topology",
       topology.edges().empty() ? topology.shape() : Count(topology.edges_size(), "edge")},
      {"method", scenario.method()},
      {"sense", EnumText(*v1::Sense_descriptor(), scenario.sense())},
      {"total", Amounts(input.problem.total)}};
  DescribeReach(input.problem, rows);
  for (const std::string& note : input.notes) rows.push_back({"note", note});
  return Columns(rows);
}

std::string CostText(const Cost& cost) {
  if (const auto* polynomial = std::get_if<Quadratic>(&cost)) {
    std::string text;
    for (const auto& [factor, power] : {std::pair{polynomial->quadratic, " x^2"},
                                        {polynomial->linear, " x"},
                                        {polynomial->constant, ""}}) {
      if (factor != 0) absl::StrAppend(&text, text.empty() ? "" : " + ", Amount(factor), power);
    }
    return text.empty() ? "0" : text;
  }
  if (const auto* log = std::get_if<LogUtility>(&cost)) return Amount(-log->weight) + " log x";
  return std::holds_alternative<Softplus>(cost) ? "softplus" : "piecewise linear";
}

std::string Agents(const Problem& problem) {
  const size_t shown = RowsShown(problem.names.size());
  Rows rows = {{"agent", "min", "max", "weight",
                problem.market.periods > 1 ? "cost (all in period 0)" : "cost"}};
  for (size_t i = 0; i < shown; ++i) {
    const Curve& curve = problem.devices[i].curves.front();
    rows.push_back({problem.names[i], Amount(curve.min), Amount(curve.max), Amount(curve.weight),
                    CostText(curve.cost)});
  }
  const size_t more = problem.names.size() - shown;
  return Columns(rows, 0b1110) +
         (more > 0 ? absl::StrCat("... and ", more, " more; --json gives them all\n") : "");
}

absl::StatusOr<Exit> RunCheck(const CheckFlags& flags) {
  EK_ASSIGN_OR_RETURN(const Input input,
                      flags.scenario.Read(flags.json ? Reading::kCluster : Reading::kProblem));
  if (flags.json) {
    for (const std::string& note : input.notes) Warn(note);
  }
  EK_RETURN_IF_ERROR(Print(flags.json ? ToJson(input.scenario) + "\n"
                                      : Summary(input) + "\n" + Agents(input.problem)));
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

}  // namespace evenkeel
