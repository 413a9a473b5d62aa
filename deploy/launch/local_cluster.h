// Runs a coordinator and agent processes as children of this program. `run` and `chaos` use it.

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
  // The folder for the stores, from which a later cluster can resume. The default is a temporary
  // folder, which is removed with the cluster.
  std::string state;
  // Where the coordinator listens.
  net::Address listen = {.host = "127.0.0.1"};
  // Whether each agent process appends its setpoints to Node::setpoints_file.
  bool record_setpoints = false;
  // The path of the program to run. The default is this program.
  std::string program;
  // It is given each line that a node logs, on a thread that belongs to that node.
  std::function<void(const std::string& node, const std::string& line)> on_log;
  // Where the coordinator serves HTTP, if anywhere.
  std::optional<net::Address> http;
};

// Its processes end when it is destroyed, or when this program ends. Not thread-safe.
class LocalCluster {
 public:
  // One process of the cluster, across its restarts.
  struct Node {
    // "coordinator", or the name of a host in the layout.
    std::string name;
    std::vector<std::string> agents;
    // The folder to give to ReadStore. It may be removed or damaged while the node is down.
    std::filesystem::path store;
    // A file with one line of JSON for each v1::Setpoint, across restarts. The path is empty unless
    // setpoints are recorded.
    std::filesystem::path setpoints_file;
    // Where it last listened, and where it will again. Set the port to 0 for a new one.
    net::Address address;
    // Its latest process, or null before the first start. Signal it to kill, pause or resume the
    // node.
    std::unique_ptr<Process> process;
    // The roster for the coordinator, and the devices for a host.
    std::filesystem::path input_file;

    bool running() const { return process && !process->Wait(absl::ZeroDuration()); }
  };

  // Prepares the folder, and starts nothing. An agent of a host may be missing from the roster; it
  // then joins when that host starts.
  //
  // If the folder holds an earlier cluster, each agent's records move to the store of its new host.
  // Returns InvalidArgument if an agent of that cluster is in no host.
  static absl::StatusOr<std::unique_ptr<LocalCluster>> Make(const Layout& layout,
                                                            LocalClusterOptions options);
  ~LocalCluster();

  Node& coordinator() { return nodes_.front(); }
  // `index` counts the hosts in the order of the layout.
  Node& host(size_t index) { return nodes_.at(index + 1); }
  // The coordinator comes first, and then the hosts.
  std::deque<Node>& nodes() { return nodes_; }

  // Where the coordinator last served HTTP, and where it will again.
  const std::optional<net::Address>& http() const { return options_.http; }

  // Kills the node if it is running, starts it, and waits until it listens. The coordinator must
  // have been started before any host is, since hosts need its port.
  absl::Status Start(Node& node);
  // Starts every node that is not running, the hosts in parallel.
  absl::Status StartAll();
  // Ends every node with SIGTERM, and kills those that take too long.
  void Stop();

  // Returns why a node ended, quoting its last message. The code is InvalidArgument if it refused
  // its input.
  static absl::Status ExitReason(const Node& node);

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
