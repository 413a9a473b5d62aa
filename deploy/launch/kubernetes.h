// Generates the manifests of a deployment for Kubernetes.

#ifndef EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_
#define EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_

#include <filesystem>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "deploy/launch/containers.h"

namespace evenkeel::launch {

// Returns InvalidArgument unless all that each container reads fits into one Secret.
absl::Status CheckFitsSecrets(std::span<const ContainerSpec> containers);

// Returns a headless Service and a StatefulSet for each container. They hold nothing private.
std::string KubernetesWorkloads(std::span<const ContainerSpec> containers,
                                const ComposeOptions& options);

// Returns a Secret for each container, with its files and its keys from `keyring`. An empty
// `keyring` means that there is no TLS.
absl::StatusOr<std::string> KubernetesSecrets(std::span<const ContainerSpec> containers,
                                              const std::filesystem::path& keyring);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_
