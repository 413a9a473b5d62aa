// The text of compose.yaml, in the syntax that docker-compose 1.29 and `docker compose` share.

#ifndef EVENKEEL_LAUNCH_COMPOSE_FILE_H_
#define EVENKEEL_LAUNCH_COMPOSE_FILE_H_

#include <set>
#include <string>

#include "launch/compose.h"
#include "launch/layout.h"

namespace evenkeel {

// Beside compose.yaml.
inline constexpr char kKeyringFolder[] = "tls";

// Of the user's text it holds only `options.image`, which the caller must have checked.
std::string ComposeFile(const Layout& layout, const ComposeOptions& options);

// The data files that the host's agents name themselves. Each is mounted at its own, absolute path.
std::set<std::string> OwnFiles(const HostLayout& host);

}  // namespace evenkeel

#endif  // EVENKEEL_LAUNCH_COMPOSE_FILE_H_
