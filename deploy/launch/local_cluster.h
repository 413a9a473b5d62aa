// A coordinator and agent processes on this machine, each with a handle.

#ifndef EVENKEEL_DEPLOY_LAUNCH_LOCAL_CLUSTER_H_
#define EVENKEEL_DEPLOY_LAUNCH_LOCAL_CLUSTER_H_

#include <deque>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/layout.h"
#include "deploy/launch/process.h"
#include "runtime/net/address.h"
#include "runtime/storage/folder_lock.h"

namespace evenkeel::launch {

struct LocalClusterOptions {
  // Holds the stores, from which a later cluster resumes. Default: a temporary folder, which is
  // removed with the cluster.
  std::string state;
  // Where the coordinator listens.
  net::Address listen = {.host = "127.0.0.1"};
  // Whether each agent process appends its setpoints to Node::setpoints_file.
  bool record_setpoints = false;
  // Default: this program.
  std::string program;
  // Is given each line that a node logs, on that node's own thread.
  std::function<void(const std::string& node, const std::string& line)> on_log;
  // Where the coordinator serves HTTP, if anywhere.
  std::optional<net::Address> http;
};

// Not thread-safe. Its processes end with it, or with this program.
class LocalCluster {
 public:
  // One process, through all its lives.
  struct Node {
    // "coordinator", or the name of a host in the layout.
    std::string name;
    std::vector<std::string> agents;
    // For ReadStore. It may be removed or damaged while the node is down.
    std::filesystem::path store;
    // One line of JSON for each v1::Setpoint of all its lives. Empty unless they are recorded.
    std::filesystem::path setpoints_file;
    // Where it last listened, and where it will again. Set the port to 0 for a new one.
    net::Address address;
    // Its latest life, or null before the first. Signal it to kill, pause or resume the node.
    std::unique_ptr<Process> process;
    // The roster, or its devices.
    std::filesystem::path input_file;

    bool running() const { return process && !process->Wait(absl::ZeroDuration()); }
  };

  // Prepares the folder and starts nothing. An agent of a host may be missing from the roster: it
  // joins when that host starts.
  //
  // Where the folder holds an earlier cluster, each agent's records move to the store of its new
  // host. InvalidArgument if an agent of that cluster is in no host.
  static absl::StatusOr<std::unique_ptr<LocalCluster>> Make(const Layout& layout,
                                                            LocalClusterOptions options);
  ~LocalCluster();

  Node& coordinator() { return nodes_.front(); }
  // In the order of the layout.
  Node& host(size_t index) { return nodes_.at(index + 1); }
  // The coordinator, and then the hosts.
  std::deque<Node>& nodes() { return nodes_; }

  // Where the coordinator last served HTTP, and where it will again.
  const std::optional<net::Address>& http() const { return options_.http; }

  // Kills the node if it runs, starts it, and waits until it listens. The coordinator must have had
  // a life before any host has, since they need its port.
  absl::Status Start(Node& node);
  // The same for every node that is not running, side by side.
  absl::Status StartAll();
  // Ends every node cleanly.
  void Stop();

  // Why a node ended, in its own last words. InvalidArgument if it refused its input.
  static absl::Status Epitaph(const Node& node);

 private:
  explicit LocalCluster(LocalClusterOptions options);

  absl::Status Prepare(const Layout& layout);
  absl::Status Spawn(Node& node);
  absl::Status AwaitListening(Node& node);

  LocalClusterOptions options_;
  std::filesystem::path temporary_;
  std::optional<storage::FolderLock> lock_;
  std::deque<Node> nodes_;
};

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_LOCAL_CLUSTER_H_
