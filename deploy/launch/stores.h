// Carries a local cluster's stores over from one run to the next, in which the agents may be spread
// over the processes differently.

#ifndef EVENKEEL_DEPLOY_LAUNCH_STORES_H_
#define EVENKEEL_DEPLOY_LAUNCH_STORES_H_

#include <filesystem>
#include <functional>
#include <string>

#include "absl/status/status.h"
#include "deploy/launch/layout.h"

namespace evenkeel::launch {

inline constexpr char kCoordinatorNode[] = "coordinator";

// Returns where a node's store lies within the cluster's folder.
std::filesystem::path StoreFolder(const std::filesystem::path& state, const std::string& node);

// Moves each agent's records to the store of its host in `layout`. After a crash it can be called
// again, with any layout. If a stored agent is in no host, it moves nothing and returns
// InvalidArgument.
absl::Status RegroupStores(const std::filesystem::path& state, const Layout& layout,
                           const std::function<void(const std::string&)>& on_damage);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_STORES_H_
