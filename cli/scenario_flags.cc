#include "cli/scenario_flags.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "absl/strings/str_cat.h"
#include "formats/message_text.h"
#include "problems/input_kinds.h"
#include "problems/read_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/graph/shapes.h"

namespace evenkeel::cli {
namespace {

struct FieldFlag {
  const char* field;
  const char* help;
  // The first use that has it.
  ScenarioFlags::For use = ScenarioFlags::For::kOneProcess;
};

constexpr auto kOnClusters = ScenarioFlags::For::kCluster;
constexpr auto kOnLiveClusters = ScenarioFlags::For::kLiveCluster;

constexpr auto kFieldFlags = std::to_array<FieldFlag>({
    {"total", "What the agents share: a number, or a list such as [40,55] with one a period"},
    {"sense", "equal (default), or at_most where the total is a cap"},
    {"topology",
     "expander (default), complete, ring, line, star, grid, branches (a MATPOWER case's own "
     "lines), or a file of edges or GraphML"},
    {"method",
     "auto (default). For an allocation also rcd, center-free or projected-gradient; for a fit or "
     "a network prcd or pcdm; for a fit by rows pscd, pscd-star, pscd-broadcast, averaging-sync, "
     "averaging-async or averaging-full"},
    {"tau",
     "The agents in one trade of rcd (default 2), or the blocks in one step of prcd (default 1)"},
    {"probabilities", "uniform (default), lipschitz, power:ALPHA, spectral, radius or strong"},
    {"tolerance", "The relative gap that counts as optimal (default 1e-6)"},
    {"max_steps", "Stop after this many steps"},
    {"time_limit", "Stop after this many seconds"},
    {"seed", "Decides all random choices (default 1)"},
    {"threads", "The threads to solve on (default one a core)"},
    {"sampling", "Who draws the groups that trade: local (default), or oracle", kOnClusters},
    {"quantum", "The smallest amount that the ledger counts (default from the input)", kOnClusters},
    {"heartbeat", "Seconds between signs of life; raise it for slow or lossy links", kOnClusters},
    {"release_after", "Release an agent after this many seconds of silence", kOnClusters},
    {"rolling", "Whether the horizon moves with the clock: true or false", kOnLiveClusters},
    {"speed", "Replay the scenario from its start, this many times as fast as the clock",
     kOnLiveClusters},
    {"data", "For a fit: a file of LIBSVM text or CSV, which may be gzipped"},
    {"label", "For a fit: the heading of the CSV column with the labels (default label)"},
    {"loss", "For a fit: logistic (default) or squared"},
    {"l1", "For a fit: the weight of the sum of |w| (default 0)"},
    {"l2", "For a fit: the weight of half the sum of w^2 (default 0)"},
    {"lower", "For a fit: the least that a weight may be"},
    {"upper", "For a fit: the most that a weight may be"},
    {"group_lasso", "For a fit: the weight of the groups' lengths (default 0)"},
    {"groups", "For a fit: features that are kept or dropped together, such as [[1-3], [4, 7]]"},
    {"classes", "For a fit: the labels that count as -1 and +1, such as [no, yes]"},
    {"feature_count", "For a fit: the number of features (default as the data has it)"},
    {"split", "For a fit: what each agent holds, features (default) or rows"},
    {"agent_count", "For a fit: the number of agents (default 4)"},
    {"coordinates", "For a fit by rows: the most coordinates in one message of auto"},
    {"bandwidth", "For a fit by rows: the most bytes a second that an agent of a cluster sends"},
    {"batch", "For a fit by rows: the rows that a published method draws for one gradient"},
    {"refresh", "For a fit by rows: the draws that pscd makes from one gradient (default 1)"},
    {"staleness", "For a fit by rows: the most updates by which a read of pscd-star may lag"},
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
  for (const FieldFlag& flag : kFieldFlags) {
    if (std::max(use, For::kOneProcess) < flag.use) continue;
    if (data && (!problems::Takes("fit", flag.field) || flag.field == std::string("data")))
      continue;
    flags.push_back({FlagName(flag.field), flag.help, &values_[flag.field]});
  }
  flags.push_back({"--intercept", "For a fit: add a constant, which has no penalty", &intercept_});
}

absl::StatusOr<problems::Input> ScenarioFlags::Read(problems::Reading reading) const {
  EK_ASSIGN_OR_RETURN(problems::Input input, ReadPlainly(reading));
  const v1::Scenario& scenario = input.scenario;
  if (scenario.problem() != "allocation") return input;
  const bool weighted = scenario.probabilities() != "uniform";
  for (const auto& [field, given] : {std::pair{"tau", scenario.tau() != 2},
                                     {"probabilities", weighted},
                                     {"sampling", scenario.sampling() == v1::SAMPLING_ORACLE}}) {
    if (!given || scenario.method() == "rcd") continue;
    input.notes.push_back(absl::StrCat("The method ", scenario.method(), " does not use ", field,
                                       ", which is for rcd."));
  }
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
  if (use_ != For::kData) return problems::ReadInput(path_, reading, overrides);
  v1::Scenario scenario;
  scenario.set_problem("fit");
  overrides.set_data(path_);
  return problems::ReadOtherKind({path_, reading, overrides}, scenario);
}

}  // namespace evenkeel::cli
