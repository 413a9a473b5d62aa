// What each container of a deployment runs and is given, whoever starts it.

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
  // Also the host name by which the others reach it.
  std::string name;
  int port = 0;
  // After the program's name.
  std::vector<std::string> arguments;
  std::vector<std::string> health_check;

  struct File {
    // Relative to the deployment's folder, and absolute in the container.
    std::string source;
    std::string target;
    std::string text;
  };
  std::vector<File> files;
  // Data files of the user's, which it reads where they are.
  std::set<std::string> own_files;
  // It changes with its files.
  std::string digest;
};

// The coordinator's comes first. Names and arguments need no escaping.
std::vector<ContainerSpec> ContainersOf(const Layout& layout, const ComposeOptions& options);

// ["a", "b"], of such words.
std::string FlowList(const std::vector<std::string>& words);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_CONTAINERS_H_
