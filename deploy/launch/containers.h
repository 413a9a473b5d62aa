// Describes what each container of a deployment runs and which files it gets. The generators for
// Compose and for Kubernetes both start from this description.

#ifndef EVENKEEL_DEPLOY_LAUNCH_CONTAINERS_H_
#define EVENKEEL_DEPLOY_LAUNCH_CONTAINERS_H_

#include <map>
#include <set>
#include <string>
#include <vector>

#include "deploy/launch/compose.h"
#include "deploy/launch/layout.h"

namespace evenkeel::launch {

inline constexpr int kContainerHttpPort = 7480;
inline constexpr char kContainerTlsFolder[] = "/etc/evenkeel/tls";

struct ContainerSpec {
  // It is also the host name by which the other containers reach it.
  std::string name;
  int port = 0;
  // These two are command lines without the program's name.
  std::vector<std::string> arguments;
  std::vector<std::string> health_check;

  struct File {
    // `source` is relative to the deployment's folder, and `target` is an absolute path in the
    // container.
    std::string source;
    std::string target;
    std::string text;
  };
  std::vector<File> files;
  // The user's own data files, which are mounted from where they are instead of being copied.
  std::set<std::string> own_files;
  // A digest that changes whenever `files` does.
  std::string digest;
};

// Returns the coordinator's container first. Names and arguments need no escaping.
std::vector<ContainerSpec> ContainersOf(const Layout& layout, const ComposeOptions& options);

// Returns a YAML list such as ["a", "b"]. The words must need no escaping.
std::string FlowList(const std::vector<std::string>& words);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_CONTAINERS_H_
