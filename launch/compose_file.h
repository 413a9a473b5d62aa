// The text of compose.yaml, in the syntax that docker-compose 1.29 and `docker compose` share.

#ifndef EVENKEEL_LAUNCH_COMPOSE_FILE_H_
#define EVENKEEL_LAUNCH_COMPOSE_FILE_H_

#include <string>

#include "launch/compose.h"
#include "launch/layout.h"

namespace evenkeel {

// Beside compose.yaml.
inline constexpr char kKeyringFolder[] = "tls";

// Of the user's text it holds only `options.image`, which the caller must have checked.
std::string ComposeFile(const Layout& layout, const ComposeOptions& options);

}  // namespace evenkeel

#endif  // EVENKEEL_LAUNCH_COMPOSE_FILE_H_
