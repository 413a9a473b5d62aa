#include "problems/allocation/input_builder.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "problems/kinds.h"
#include "problems/settings.h"
#include "solver/allocation/baselines.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/design/rule.h"
#include "solver/devices/kind.h"
#include "solver/devices/later.h"
#include "solver/devices/model.h"
#include "solver/graph/path_sampler.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::problems {
namespace {

// The most agents times periods, which bounds the memory that a small file can ask for.
constexpr size_t kMostCurves = 20'000'000;
// How many periods past the first horizon a rolling cluster reads from its files: a year of
// five-minute periods.
constexpr int kMostLaterPeriods = 110'000;

absl::Status CheckProbabilities(const std::string& text) {
  const absl::Status parsed = math::design::Rule::Parse(text).status();
  if (parsed.ok()) return absl::OkStatus();
  return FieldError("probabilities", absl::StrCat("is ", Quoted(text), ", but ", parsed.message()));
}

// Fills in the defaults, and checks each setting except `total`, `start` and `timezone`.
absl::Status CompleteAllocationSettings(v1::Scenario& scenario) {
  const math::Market market = devices::MakeMarket(scenario);
  scenario.set_periods(market.periods);
  scenario.set_period_hours(market.period_hours);
  scenario.set_sense(scenario.sense());
  scenario.set_sampling(scenario.sampling());
  if (scenario.problem().empty()) scenario.set_problem("allocation");
  if (!scenario.has_total()) scenario.mutable_total()->add_values(0);
  if (scenario.method().empty()) scenario.set_method("auto");
  if (scenario.probabilities().empty()) scenario.set_probabilities("uniform");
  if (!scenario.has_tau()) scenario.set_tau(2);

  EK_RETURN_IF_ERROR(CheckProblemKind(scenario.problem()));
  EK_RETURN_IF_ERROR(CheckChoice("method", scenario.method(), math::MethodNames()));
  EK_RETURN_IF_ERROR(CheckProbabilities(scenario.probabilities()));
  return CompleteCommonSettings(scenario, /*least_tau=*/2);
}

}  // namespace

InputBuilder::InputBuilder(const ReadContext& context, std::vector<std::string> notes)
    : context_(context),
      folder_(context.files.FolderOf(context.name)),
      input_{.notes = std::move(notes), .name = context.name} {}

absl::Status InputBuilder::Begin(v1::Scenario settings) {
  v1::Scenario& scenario = input_.scenario = std::move(settings);
  ApplyOverrides(context_, scenario);
  EK_RETURN_IF_ERROR(Placed(CompleteAllocationSettings(scenario)));
  EK_RETURN_IF_ERROR(Placed(ReadTotal()));
  method_ = math::MethodNamed(scenario.method()).value_or(math::Method::kAuto);
  input_.problem.market = devices::MakeMarket(scenario);
  input_.problem.independent = true;
  input_.problem.total = devices::Expand(scenario.total(), scenario.periods(), 0);
  return absl::OkStatus();
}

absl::Status InputBuilder::ReadTotal() {
  v1::Scenario& scenario = input_.scenario;
  EK_RETURN_IF_ERROR(devices::CheckRolling(scenario));
  EK_ASSIGN_OR_RETURN(scenario::Horizon horizon, scenario::MakeHorizon(scenario));
  horizon.open_ended = scenario.rolling();
  if (context_.reading != Reading::kProblem && scenario::Rolls(scenario))
    horizon.later = kMostLaterPeriods;
  series_ = context_.files.OpenSeries(horizon, input_.notes);
  // A path in a flag is relative to the working folder.
  EK_RETURN_IF_ERROR(series_->Resolve(scenario, context_.overrides.has_total() ? "" : folder_));
  return devices::CheckSeries(scenario.total(), scenario.periods(), "total");
}

absl::Status InputBuilder::ReadSeries(v1::Agent& agent, const SourceNode& source) {
  absl::Status status = series_->Resolve(agent, folder_);
  if (status.ok()) return status;
  return ErrorAt(context_.name, source.LineOf(FieldOf(status)),
                 std::string(Within(AgentLabel(agent.name()), status).message()));
}

void InputBuilder::Reserve(size_t agents) {
  agents = std::min(agents, kMostCurves / input_.problem.market.periods);
  input_.problem.names.reserve(agents);
  input_.problem.devices.reserve(agents);
  lines_.reserve(agents);
}

absl::Status InputBuilder::Add(const v1::Agent& agent, int line,
                               const std::function<int(std::string_view)>& line_of) {
  if ((lines_.size() + 1) * input_.problem.market.periods > kMostCurves) {
    return ErrorAt(context_.name, line,
                   absl::StrCat("agents times periods must be at most ", kMostCurves));
  }
  absl::Status status = devices::CheckName(agent.name());
  if (status.ok()) status = AddDevice(agent);
  if (!status.ok()) {
    return ErrorAt(context_.name, line_of ? line_of(FieldOf(status)) : line,
                   std::string(status.message()));
  }
  if (devices::KindOf(agent).IsRelay()) input_.relays.push_back(lines_.size());
  input_.problem.names.push_back(agent.name());
  lines_.push_back(line);
  if (context_.reading != Reading::kProblem) *input_.scenario.add_agents() = agent;
  return absl::OkStatus();
}

absl::Status InputBuilder::AddDevice(const v1::Agent& agent) {
  const math::Market& market = input_.problem.market;
  if (context_.reading == Reading::kRoster && agent.device_case() == v1::Agent::DEVICE_NOT_SET) {
    const absl::Status status = devices::CheckSeries(agent.fallback(), market.periods, "fallback");
    return status.ok() ? status : Within(AgentLabel(agent.name()), status);
  }
  EK_ASSIGN_OR_RETURN(math::Device device, devices::MakeDevice(agent, market));
  if (math::IsBaseline(method_)) {
    if (const absl::Status takes = math::CheckTakesBaseline(device, market, method_); !takes.ok()) {
      return Within(AgentLabel(agent.name()),
                    FieldError(devices::KindName(agent), std::string(takes.message())));
    }
  }
  EK_RETURN_IF_ERROR(devices::CheckLater(agent, input_.scenario));
  if (device.coupling != nullptr) {
    if (method_ == math::Method::kRcd && context_.reading != Reading::kProblem) {
      return Within(
          AgentLabel(agent.name()),
          FieldError(devices::KindName(agent),
                     "ties its periods together, which method rcd cannot solve on a cluster; "
                     "use the method auto, or `solve`"));
    }
    input_.problem.independent = false;
  }
  if (agent.has_fallback()) {
    fallbacks_.resize(market.periods);
    for (int period = 0; period < market.periods; ++period) {
      fallbacks_[period] += device.curves[period].weight * devices::At(agent.fallback(), period, 0);
    }
  }
  input_.problem.devices.push_back(std::move(device));
  return absl::OkStatus();
}

absl::StatusOr<Input> InputBuilder::Finish() {
  math::Problem& problem = input_.problem;
  if (problem.names.empty())
    return Placed(FieldError("agents", "there are none; give at least one"));
  EK_RETURN_IF_ERROR(CheckUnique());
  if (context_.reading == Reading::kDevices) return std::move(input_);
  EK_RETURN_IF_ERROR(ReadEdges());
  EK_RETURN_IF_ERROR(Placed(CheckGraph()));
  if (problem.devices.size() < problem.names.size()) {
    problem.devices.clear();
  } else {
    EK_RETURN_IF_ERROR(Placed(math::CheckBounded(problem)));
    EK_RETURN_IF_ERROR(Placed(CheckFallbacks()));
  }
  return std::move(input_);
}

absl::Status InputBuilder::CheckUnique() const {
  const std::vector<std::string>& names = input_.problem.names;
  absl::flat_hash_set<std::string_view> seen(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    if (seen.insert(names[i]).second) continue;
    const int first = lines_[std::ranges::find(names, names[i]) - names.begin()];
    return ErrorAt(context_.name, lines_[i],
                   absl::StrCat(AgentLabel(names[i]), ": name: is already used on line ", first,
                                "; each agent needs its own"));
  }
  return absl::OkStatus();
}

// If the coordinator is gone for long, every agent falls back at once, so a cap has to cover the
// sum of all fallbacks.
absl::Status InputBuilder::CheckFallbacks() const {
  const math::Problem& problem = input_.problem;
  if (problem.market.sense != math::Sense::kAtMost || !input_.scenario.has_release_after()) {
    return absl::OkStatus();
  }
  for (size_t period = 0; period < fallbacks_.size(); ++period) {
    const double total = problem.total[period];
    if (fallbacks_[period] <= total + 1e-12 * std::abs(total)) continue;
    return FieldError("total",
                      absl::StrCat("is ", NumberText(total),
                                   ", but under at_most with release_after it must cover the "
                                   "agents' fallbacks, which add up to ",
                                   NumberText(fallbacks_[period])));
  }
  return absl::OkStatus();
}

absl::Status InputBuilder::ReadEdges() {
  if (input_.scenario.topology().shape() == kBranchesShape) {
    return Placed(FieldError("topology", "branches needs a MATPOWER case (.m) as the input"));
  }
  return Placed(context_.ReadTopologyFile(input_));
}

absl::Status InputBuilder::CheckGraph() const {
  const v1::Scenario& scenario = input_.scenario;
  const bool long_paths = scenario.method() == "rcd" && scenario.tau() > 2;
  // Building a shape for a million agents would take longer than the solve that has no use for it.
  if (scenario.topology().edges().empty() && !long_paths) return absl::OkStatus();
  EK_ASSIGN_OR_RETURN(const math::Graph graph,
                      devices::MakeGraph(scenario.topology(), input_.problem.names));
  if (!long_paths) return absl::OkStatus();
  const absl::Status paths = math::PathSampler::Make(graph, scenario.tau()).status();
  return paths.ok() ? paths : FieldError("tau", std::string(paths.message()));
}

absl::Status InputBuilder::Placed(const absl::Status& error) const {
  if (!error.ok() && FieldOf(error).empty()) return Within(context_.name, error);
  return context_.Placed(error);
}

}  // namespace evenkeel::problems
