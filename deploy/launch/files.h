// Creates files and folders with exact permissions, whatever the umask is.

#ifndef EVENKEEL_DEPLOY_LAUNCH_FILES_H_
#define EVENKEEL_DEPLOY_LAUNCH_FILES_H_

#include <sys/types.h>

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"

namespace evenkeel::launch {

inline constexpr mode_t kPrivateFile = 0600;
inline constexpr mode_t kPublicFile = 0644;
inline constexpr mode_t kPrivateFolder = 0700;
inline constexpr mode_t kPublicFolder = 0755;

// Returns the error for a path that could not be written. `error` is an errno.
absl::Status CannotWrite(const std::filesystem::path& path, int error);

// Whether anything has this name, even a dangling link.
bool Exists(const std::filesystem::path& path);

// Returns InvalidArgument if the path is empty, or is taken by something that is not a folder.
absl::Status CheckFolder(const std::filesystem::path& path);

// Makes the folder and its parents if need be. One that exists keeps its permissions.
absl::Status MakeFolder(const std::filesystem::path& path, mode_t mode);

// Makes a new private folder under TMPDIR.
absl::StatusOr<std::filesystem::path> MakeTemporaryFolder();

absl::Status SetMode(const std::filesystem::path& path, mode_t mode);

// Creates or replaces the file atomically, so a failure leaves what was there. The mode is set
// last, so a secret must be put into a private folder.
absl::Status PutFile(const std::filesystem::path& path, const std::string& text, mode_t mode);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_FILES_H_
