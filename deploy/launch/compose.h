// Writes a deployment for Docker Compose or Kubernetes: a container for the coordinator and one for
// each host.

#ifndef EVENKEEL_DEPLOY_LAUNCH_COMPOSE_H_
#define EVENKEEL_DEPLOY_LAUNCH_COMPOSE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/input.h"
#include "runtime/net/address.h"

namespace evenkeel::launch {

inline constexpr char kCoordinatorService[] = "coordinator";
// Where each container has its volume.
inline constexpr char kContainerStateFolder[] = "/var/lib/evenkeel";

struct ComposeOptions {
  // As MakeLayout takes it.
  int processes = 0;
  std::string image = "evenkeel";
  // The coordinator's port on the host's loopback. With 0, Docker chooses one at each start.
  int port = net::kCoordinatorPort;
  // Plain text between the containers.
  bool insecure = false;
  // As `port`, for the coordinator's HTTP. Default: it serves none.
  std::optional<int64_t> http_port;
  // Manifests in place of compose.yaml.
  bool kubernetes = false;
};

struct Deployment {
  // Under `kubernetes`, the folder of the manifests.
  std::string compose_file;
  // What an operator gives to --tls. Empty without TLS.
  std::string operator_tls;
  // The agents' services, in the order of the input. A service's volume has the same name.
  std::vector<std::string> services;
  // By the name of the agent.
  std::map<std::string, std::string> service_of;
};

// `input` is a Reading::kCluster. It may be run again on the same folder: that keeps the keys, and
// replaces only files that it wrote and nobody has edited. Any other file in the way is
// InvalidArgument, and then nothing is written.
absl::StatusOr<Deployment> WriteDeployment(const problems::Input& input, const std::string& folder,
                                           const ComposeOptions& options);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_COMPOSE_H_
