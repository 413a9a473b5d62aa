// The stores of a local cluster, from one run to the next.

#ifndef EVENKEEL_LAUNCH_STORES_H_
#define EVENKEEL_LAUNCH_STORES_H_

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "launch/layout.h"

namespace evenkeel {

inline constexpr char kCoordinatorNode[] = "coordinator";

// Where a node's store lies in the cluster's folder.
std::filesystem::path StoreFolder(const std::filesystem::path& state, const std::string& node);

// The quantum of the cluster that was kept in `state`, if there is one. It cannot change.
std::optional<double> StoredQuantum(const std::filesystem::path& state);

// Moves each agent's records to the store of its host in `layout`. After a crash it can be called
// again, with any layout. InvalidArgument, with nothing moved, if a stored agent is in no host.
absl::Status RegroupStores(const std::filesystem::path& state, const Layout& layout,
                           const std::function<void(const std::string&)>& on_damage);

}  // namespace evenkeel

#endif  // EVENKEEL_LAUNCH_STORES_H_
