// Generates the text of compose.yaml.

#ifndef EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_
#define EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_

#include <span>
#include <string>

#include "deploy/launch/containers.h"

namespace evenkeel::launch {

// The folder of the keys, relative to the deployment's folder.
inline constexpr char kKeyringFolder[] = "tls";

// The only text of the user's that it includes is paths, which it escapes, and `options.image`,
// which the caller must have checked.
std::string ComposeFile(std::span<const ContainerSpec> containers, const ComposeOptions& options);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_COMPOSE_FILE_H_
