#include "cli/scenario_flags.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/graph/shapes.h"
#include "core/status_macros.h"
#include "formats/message_text.h"
#include "formats/settings.h"
#include "formats/text/errors.h"

namespace evenkeel {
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
    {"method", "auto (default), rcd, center-free or projected-gradient"},
    {"tau", "The number of agents in one trade of rcd (default 2)"},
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
});

// A word that is neither a shape nor a file is likelier a misspelt shape, unless it looks like a
// path.
bool NamesFile(const std::string& topology) {
  std::error_code ignored;
  return std::ranges::count(ShapeNames(), topology) == 0 && topology != kBranchesShape &&
         (topology.find_first_of("./") != std::string::npos ||
          std::filesystem::exists(topology, ignored));
}

}  // namespace

void ScenarioFlags::AddTo(std::vector<Flag>& flags, For use) {
  flags.push_back({"INPUT", "A scenario (YAML or JSON), a MATPOWER case (.m) or a table (.csv)",
                   &path_, /*required=*/true});
  for (const FieldFlag& flag : kFieldFlags) {
    if (use < flag.use) continue;
    flags.push_back({FlagName(flag.field), flag.help, &values_[flag.field]});
  }
}

absl::StatusOr<Input> ScenarioFlags::Read(Reading reading) const {
  v1::Scenario overrides;
  for (const auto& [field, text] : values_) {
    if (field == "topology" && !text.empty() && NamesFile(text)) {
      overrides.mutable_topology()->set_file(text);
    } else if (!text.empty()) {
      EK_RETURN_IF_ERROR(ReadFlag(field, text, overrides));
    }
  }
  return ReadInput(path_, reading, overrides);
}

}  // namespace evenkeel
