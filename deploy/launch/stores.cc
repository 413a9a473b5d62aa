#include "deploy/launch/stores.h"

#include <map>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "runtime/storage/sqlite_store.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::launch {
namespace {

constexpr char kStoresFolder[] = "stores";

// The writes for each node's store, by the node's name.
using Writes = std::map<std::string, std::vector<runtime::Record>>;

std::vector<std::string> StoredHosts(const std::filesystem::path& state) {
  std::vector<std::string> hosts;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(state / kStoresFolder, error)) {
    const std::string name = entry.path().filename();
    if (entry.is_directory(error) && name != kCoordinatorNode) hosts.push_back(name);
  }
  return hosts;
}

}  // namespace

std::filesystem::path StoreFolder(const std::filesystem::path& state, const std::string& node) {
  return state / kStoresFolder / node;
}

absl::Status RegroupStores(const std::filesystem::path& state, const Layout& layout,
                           const std::function<void(const std::string&)>& on_damage) {
  std::map<std::string, std::string> homes;
  for (const auto& host : layout.hosts) {
    for (const std::string& agent : host.agents) homes[agent] = host.name;
  }
  const auto open = [&](const std::string& host) {
    return storage::SqliteStore::Open(StoreFolder(state, host), on_damage);
  };

  Writes copies;
  Writes deletions;
  for (const std::string& host : StoredHosts(state)) {
    EK_ASSIGN_OR_RETURN(const std::unique_ptr<storage::SqliteStore> store, open(host));
    for (const auto& [agent, records] : store->TakeContents()) {
      const auto home = homes.find(agent);
      if (home == homes.end()) {
        return absl::InvalidArgumentError(absl::StrCat(
            "the cluster in ", state.string(), " has agent ", Quoted(agent),
            ", which the input lacks; put it back, or start anew with another --state folder"));
      }
      if (home->second == host) continue;
      for (const auto& [key, value] : records) {
        copies[home->second].push_back({agent, key, value});
        deletions[host].push_back({agent, key, std::nullopt});
      }
    }
  }
  // All copies are committed before any deletion. A crash then leaves equal copies, which the next
  // call merges.
  for (const Writes* step : {&copies, &deletions}) {
    for (const auto& [host, writes] : *step) {
      EK_ASSIGN_OR_RETURN(const std::unique_ptr<storage::SqliteStore> store, open(host));
      if (const absl::Status status = store->Commit(writes); !status.ok()) {
        return {status.code(),
                absl::StrCat("cannot write the store in ", StoreFolder(state, host).string(), ": ",
                             status.message())};
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::launch
