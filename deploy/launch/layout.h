// Splits a scenario into what a coordinator and each agent process need to know, and no more.

#ifndef EVENKEEL_DEPLOY_LAUNCH_LAYOUT_H_
#define EVENKEEL_DEPLOY_LAUNCH_LAYOUT_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "problems/input.h"

namespace evenkeel::launch {

// One agent process.
struct HostLayout {
  // Unique in its layout, and safe as a file name, a host name and a Compose key.
  std::string name;
  std::vector<std::string> agents;
  // What `evenkeel agent` reads.
  v1::Scenario devices;
  // In a fit: its agents' parts of the data, as files to be put beside that of `devices`, by name.
  std::map<std::string, std::string> data;
};

struct Layout {
  // What `evenkeel coordinator` reads: the agents' bare names, and an explicit quantum.
  v1::Scenario roster;
  std::vector<HostLayout> hosts;
};

inline constexpr int kMaxDefaultProcesses = 16;

// `input` is a Reading::kCluster. Hosts take contiguous blocks whose sizes differ by at most one.
// With `processes` 0 each agent gets its own, up to kMaxDefaultProcesses; there are never more
// hosts than agents. InvalidArgument if it is negative.
absl::StatusOr<Layout> MakeLayout(const problems::Input& input, int processes);

// Keeps the cluster on its first horizon. Returns a note if the scenario asks for more.
std::optional<std::string> FixHorizon(Layout& layout);

// The name of a host of this agent alone: "agent-wind" for "wind". A name that is not plain is
// simplified, and told from others by its digest.
std::string HostName(const std::string& agent);

// Where WriteLayout puts things, relative to its folder.
inline constexpr char kRosterFile[] = "roster.yaml";
inline constexpr char kDevicesFolder[] = "devices";
std::string DevicesFile(const HostLayout& host);

// Writes the roster and the device files, replacing those that exist. Makes the folder if need be.
absl::Status WriteLayout(const Layout& layout, const std::string& folder);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_LAYOUT_H_
