// The text of compose.yaml.

#ifndef EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_
#define EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_

#include <span>
#include <string>

#include "deploy/launch/containers.h"

namespace evenkeel::launch {

// Relative to the deployment.
inline constexpr char kKeyringFolder[] = "tls";

// Of the user's text it holds only paths, and `options.image`, which the caller must have checked.
std::string ComposeFile(std::span<const ContainerSpec> containers, const ComposeOptions& options);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_
