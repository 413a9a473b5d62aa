// The manifests of a deployment for Kubernetes.

#ifndef EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_
#define EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_

#include <filesystem>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "deploy/launch/containers.h"

namespace evenkeel::launch {

// InvalidArgument unless all that each container reads fits a Secret.
absl::Status CheckFitsSecrets(std::span<const ContainerSpec> containers);

// A headless Service and a StatefulSet for each container. They hold nothing private.
std::string KubernetesWorkloads(std::span<const ContainerSpec> containers,
                                const ComposeOptions& options);

// A Secret for each, with its files and, unless that is empty, its keys from `keyring`.
absl::StatusOr<std::string> KubernetesSecrets(std::span<const ContainerSpec> containers,
                                              const std::filesystem::path& keyring);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_KUBERNETES_H_
