// The entry point of `evenkeel compose`: writes a deployment for Docker Compose or Kubernetes, with
// one container for the coordinator and one for each agent process.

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
// Where each container mounts the volume for its store.
inline constexpr char kContainerStateFolder[] = "/var/lib/evenkeel";

struct ComposeOptions {
  // The number of agent processes, as MakeLayout takes it.
  int processes = 0;
  std::string image = "evenkeel";
  // The coordinator's port on the host's loopback. With 0, Docker chooses one at each start.
  int port = net::kCoordinatorPort;
  // Whether the containers talk in plain text, without TLS.
  bool insecure = false;
  // Like `port`, for the coordinator's HTTP. If it is not set, no container serves HTTP.
  std::optional<int64_t> http_port;
  // Whether to write Kubernetes manifests instead of compose.yaml.
  bool kubernetes = false;
};

struct Deployment {
  // The path of compose.yaml or, for Kubernetes, of the folder with the manifests.
  std::string compose_file;
  // The folder that an operator gives to --tls. It is empty without TLS.
  std::string operator_tls;
  // The agents' services, in the order of the input. A service's volume has the same name.
  std::vector<std::string> services;
  // The service that hosts each agent, by the agent's name.
  std::map<std::string, std::string> service_of;
};

// Writes the deployment into `folder`. `input` must have been read as Reading::kCluster.
//
// It may be run again on the same folder. It then keeps the keys, and replaces only files that it
// wrote and that nobody has edited. If any other file is in the way, it writes nothing and returns
// InvalidArgument.
absl::StatusOr<Deployment> WriteDeployment(const problems::Input& input, const std::string& folder,
                                           const ComposeOptions& options);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_COMPOSE_H_
