// A *layout* splits a scenario into what the coordinator and each agent process need to know, and
// no more. An agent process is called a *host*.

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
  // In a fit, the name and the text of each agent's data file. They go beside the file of
  // `devices`.
  std::map<std::string, std::string> data;
};

struct Layout {
  // What `evenkeel coordinator` reads: the agents' bare names, and an explicit quantum.
  v1::Scenario roster;
  std::vector<HostLayout> hosts;
};

inline constexpr int kMaxDefaultProcesses = 16;

// `input` was read as Reading::kCluster. Hosts take consecutive agents, in numbers that differ by
// at most one. With `processes` 0 each agent gets its own host, up to kMaxDefaultProcesses. There
// are never more hosts than agents. InvalidArgument if `processes` is negative.
absl::StatusOr<Layout> MakeLayout(const problems::Input& input, int processes);

// Keeps the cluster on its first horizon. Returns a note if the scenario asks for more.
std::optional<std::string> FixHorizon(Layout& layout);

// The name of a host that has only this agent: "agent-wind" for "wind". A name that is not plain is
// simplified, and a digest then tells it from others.
std::string HostName(const std::string& agent);

// Where WriteLayout puts things, relative to its folder.
inline constexpr char kRosterFile[] = "roster.yaml";
inline constexpr char kDevicesFolder[] = "devices";
std::string DevicesFile(const HostLayout& host);

// Writes the roster and the device files, replacing those that exist. Makes the folder if need be.
absl::Status WriteLayout(const Layout& layout, const std::string& folder);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_LAYOUT_H_
