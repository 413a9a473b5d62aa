#include "cli/scenario_flags.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "formats/message_text.h"
#include "problems/fit/kind.h"
#include "problems/kinds.h"
#include "problems/read_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/graph/shapes.h"

namespace evenkeel::cli {
namespace {

// A flag that overrides the scenario's field of the same name.
struct FieldFlag {
  const char* field;
  FlagGroup group;
  const char* help;
  // The first use, in the order of ScenarioFlags::For, that has the flag.
  ScenarioFlags::For use = ScenarioFlags::For::kOneProcess;
};

constexpr auto kOnClusters = ScenarioFlags::For::kCluster;
constexpr auto kOnLiveClusters = ScenarioFlags::For::kLiveCluster;

constexpr auto kFieldFlags = std::to_array<FieldFlag>({
    {"total", FlagGroup::kProblem,
     "What the agents share: a number, or a list such as [40,55] with one a period"},
    {"sense", FlagGroup::kProblem, "equal (default), or at_most where the total is a cap"},
    {"topology", FlagGroup::kProblem,
     "expander (default), complete, ring, line, star, grid, branches (a MATPOWER case's own "
     "lines), or a file of edges or GraphML"},
    {"method", FlagGroup::kMethod,
     "auto (default). For an allocation also rcd, center-free or projected-gradient; for a fit or "
     "a network prcd or pcdm; for a fit by rows pscd, pscd-star, pscd-broadcast, averaging-sync, "
     "averaging-async or averaging-full"},
    {"tau", FlagGroup::kMethod,
     "The agents in one trade of rcd (default 2), or the blocks in one step of prcd (default 1)"},
    {"probabilities", FlagGroup::kMethod,
     "uniform (default), lipschitz, power:ALPHA, spectral, radius or strong"},
    {"tolerance", FlagGroup::kMethod, "The relative gap that counts as optimal (default 1e-6)"},
    {"max_steps", FlagGroup::kMethod, "Stop after this many steps"},
    {"time_limit", FlagGroup::kMethod, "Stop after this many seconds"},
    {"seed", FlagGroup::kMethod, "Decides all random choices (default 1)"},
    {"threads", FlagGroup::kMethod, "The threads to solve on (default one a core)"},
    {"sampling", FlagGroup::kCluster, "Who draws the groups that trade: local (default), or oracle",
     kOnClusters},
    {"quantum", FlagGroup::kCluster,
     "The smallest amount that the ledger counts (default from the input)", kOnClusters},
    {"heartbeat", FlagGroup::kCluster,
     "Seconds between signs of life; raise it for slow or lossy links", kOnClusters},
    {"release_after", FlagGroup::kCluster, "Release an agent after this many seconds of silence",
     kOnClusters},
    {"rolling", FlagGroup::kCluster, "Whether the horizon moves with the clock: true or false",
     kOnLiveClusters},
    {"speed", FlagGroup::kCluster,
     "Replay the scenario from its start, this many times as fast as the clock", kOnLiveClusters},
    {"data", FlagGroup::kFit, "A file of LIBSVM text or CSV, which may be gzipped"},
    {"label", FlagGroup::kFit, "The heading of the CSV column with the labels (default label)"},
    {"loss", FlagGroup::kFit, "logistic (default) or squared"},
    {"l1", FlagGroup::kFit, "The weight of the sum of |w| (default 0)"},
    {"l2", FlagGroup::kFit, "The weight of half the sum of w^2 (default 0)"},
    {"lower", FlagGroup::kFit, "The least that a weight may be"},
    {"upper", FlagGroup::kFit, "The most that a weight may be"},
    {"group_lasso", FlagGroup::kFit, "The weight of the groups' lengths (default 0)"},
    {"groups", FlagGroup::kFit,
     "Features that are kept or dropped together, such as [[1-3], [4, 7]]"},
    {"classes", FlagGroup::kFit, "The labels that count as -1 and +1, such as [no, yes]"},
    {"feature_count", FlagGroup::kFit, "The number of features (default as the data has it)"},
    {"split", FlagGroup::kFit, "What each agent holds, features (default) or rows"},
    {"agent_count", FlagGroup::kFit, "The number of agents (default 4)"},
    {"coordinates", FlagGroup::kFitByRows, "The most coordinates in one message of auto"},
    {"bandwidth", FlagGroup::kFitByRows,
     "The most bytes a second that an agent of a cluster sends"},
    {"batch", FlagGroup::kFitByRows, "The rows that a published method draws for one gradient"},
    {"refresh", FlagGroup::kFitByRows, "The draws that pscd makes from one gradient (default 1)"},
    {"staleness", FlagGroup::kFitByRows, "The most updates by which a read of pscd-star may lag"},
});

// A word that is neither a shape nor a file is likelier a misspelt shape, unless it looks like a
// path.
bool NamesFile(const std::string& topology) {
  std::error_code ignored;
  return std::ranges::count(math::ShapeNames(), topology) == 0 &&
         topology != problems::kBranchesShape &&
         (topology.find_first_of("./") != std::string::npos ||
          std::filesystem::exists(topology, ignored));
}

}  // namespace

void ScenarioFlags::AddTo(std::vector<Flag>& flags, For use) {
  use_ = use;
  const bool data = use == For::kData;
  flags.push_back({data ? "DATA" : "INPUT",
                   data ? "A file of LIBSVM text or CSV, which may be gzipped"
                        : "A scenario (YAML or JSON), a MATPOWER case (.m) or a table (.csv)",
                   &path_, /*required=*/true});
  // For a command that does nothing but fit, the flags of a fit are its own.
  const FlagGroup of_fits = data ? FlagGroup::kOwn : FlagGroup::kFit;
  for (const FieldFlag& flag : kFieldFlags) {
    if (std::max(use, For::kOneProcess) < flag.use) continue;
    if (data &&
        (!problems::Takes(problems::kFitKind, flag.field) || flag.field == std::string("data")))
      continue;
    flags.push_back(Under(flag.group == FlagGroup::kFit ? of_fits : flag.group,
                          {FlagName(flag.field), flag.help, &values_[flag.field]}));
  }
  flags.push_back(
      Under(of_fits, {"--intercept", "Add a constant, which has no penalty", &intercept_}));
}

absl::StatusOr<problems::Input> ScenarioFlags::Read(problems::Reading reading) const {
  EK_ASSIGN_OR_RETURN(problems::Input input, ReadPlainly(reading));
  const v1::Scenario& scenario = input.scenario;
  if (const auto unused_settings = problems::KindOf(scenario).unused_settings) {
    for (std::string& note : unused_settings(scenario)) input.notes.push_back(std::move(note));
  }
  // Local sampling is the default, so this is said only to a user who has asked for it by the flag.
  const bool weighted = scenario.probabilities() != "uniform";
  const auto sampling = values_.find("sampling");
  if (scenario.method() == "rcd" && weighted && sampling != values_.end() &&
      sampling->second == "local") {
    input.notes.emplace_back(
        "Only the oracle knows these probabilities, so sampling is not local.");
  }
  return input;
}

absl::StatusOr<problems::Input> ScenarioFlags::ReadPlainly(problems::Reading reading) const {
  v1::Scenario overrides;
  for (const auto& [field, text] : values_) {
    if (field == "topology" && !text.empty() && NamesFile(text)) {
      overrides.mutable_topology()->set_file(text);
    } else if (!text.empty()) {
      EK_RETURN_IF_ERROR(formats::ReadFlag(field, text, overrides));
    }
  }
  if (intercept_) overrides.set_intercept(true);
  if (use_ == For::kData) return problems::ReadBareFit(path_, reading, std::move(overrides));
  return problems::ReadInput(path_, reading, overrides);
}

}  // namespace evenkeel::cli
