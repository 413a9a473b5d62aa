#include "problems/settings.h"

#include <algorithm>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solver/allocation/solve.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"
#include "solver/graph/shapes.h"

namespace evenkeel::problems {
namespace {

constexpr int kMostPeriods = 100'000;
constexpr int kMostThreads = 1024;
// Some thirty years in seconds. As nanoseconds it still fits 64 bits.
constexpr double kLongestTime = 1e9;

absl::Status CheckCommonRanges(const v1::Scenario& s, int least_tau) {
  const auto steps = static_cast<double>(s.max_steps());
  return CheckRanges(
      {{"periods", s.has_periods(), static_cast<double>(s.periods()), 1, kMostPeriods},
       {"period_hours", s.has_period_hours(), s.period_hours(), 1e-9, 1e9},
       {"tau", s.has_tau(), static_cast<double>(s.tau()), static_cast<double>(least_tau),
        math::kInfinity},
       {"tolerance", true, s.tolerance(), 1e-15, 1},
       {"max_steps", s.has_max_steps(), steps, 0, math::kInfinity},
       {"time_limit", s.has_time_limit(), s.time_limit(), 0, kLongestTime},
       {"threads", s.has_threads(), static_cast<double>(s.threads()), 1, kMostThreads},
       {"quantum", s.has_quantum(), s.quantum(), 1 / devices::kLargestNumber,
        devices::kLargestNumber},
       {"heartbeat", s.has_heartbeat(), s.heartbeat(), 0.5, 30},
       {"release_after", s.has_release_after(), s.release_after(), 1e-3, kLongestTime}});
}

absl::Status CompleteTopology(v1::Topology& topology) {
  const bool listed = !topology.edges().empty();
  const bool filed = !topology.file().empty();
  if (listed ? filed || !topology.shape().empty() : filed && !topology.shape().empty()) {
    return FieldError("topology", "give one of shape, edges and file");
  }
  if (listed || filed || topology.shape() == kBranchesShape) return absl::OkStatus();
  if (topology.shape().empty()) topology.set_shape(std::string(math::ShapeNames().front()));
  // A shape is connected at any size, so one node is enough to check it.
  return devices::MakeGraph(topology, std::vector<std::string>(1)).status();
}

}  // namespace

absl::Status CheckChoice(const char* field, const std::string& word,
                         const std::vector<std::string>& supported) {
  if (std::ranges::count(supported, word) > 0) return absl::OkStatus();
  return FieldError(field, absl::StrCat(Quoted(word), " is ", kNotSupported, ", which has ",
                                        absl::StrJoin(supported, " and ")));
}

absl::Status CheckRanges(std::initializer_list<FieldRange> ranges) {
  for (const FieldRange& range : ranges) {
    if (!range.set || (range.value >= range.least && range.value <= range.most)) continue;
    const bool low = range.value < range.least;
    return FieldError(range.field, absl::StrCat("is ", NumberText(range.value), ", but must be at ",
                                                low ? "least " : "most ",
                                                NumberText(low ? range.least : range.most)));
  }
  return absl::OkStatus();
}

int ThreadsOf(const v1::Scenario& scenario) {
  if (scenario.has_threads()) return scenario.threads();
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void ApplyOverrides(const ReadContext& context, v1::Scenario& scenario) {
  // This comes first, because a path in a flag is already relative to the working folder.
  if (const std::string& file = scenario.topology().file(); !file.empty()) {
    scenario.mutable_topology()->set_file(context.Resolve(file));
  }
  const v1::Scenario& overrides = context.overrides;
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::Scenario::GetReflection()->ListFields(overrides, &fields);
  for (const auto* field : fields) v1::Scenario::GetReflection()->ClearField(&scenario, field);
  scenario.MergeFrom(overrides);
}

absl::Status CompleteCommonSettings(v1::Scenario& scenario, int least_tau) {
  scenario.set_tolerance(devices::MakeMarket(scenario).tolerance);
  if (scenario.method().empty()) scenario.set_method("auto");
  if (!scenario.has_seed()) scenario.set_seed(1);
  EK_RETURN_IF_ERROR(CheckCommonRanges(scenario, least_tau));
  return CompleteTopology(*scenario.mutable_topology());
}

}  // namespace evenkeel::problems
