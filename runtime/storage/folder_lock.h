// Keeps two processes from using the same state folder, and makes changes to files durable.

#ifndef EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_
#define EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_

#include <filesystem>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/os/descriptor.h"

namespace evenkeel::storage {

// Holds the lock until it is destroyed. It is an flock on the folder itself, so it needs no disk
// space and cannot outlast the process.
class FolderLock {
 public:
  // Makes the folder if need be, and locks it. Returns FailedPrecondition if another holder keeps
  // it locked for half a second.
  static absl::StatusOr<FolderLock> Take(const std::filesystem::path& folder);

 private:
  explicit FolderLock(runtime::Descriptor folder) : folder_(std::move(folder)) {}

  runtime::Descriptor folder_;
};

// Makes a file's content, or a folder's list of names, durable.
absl::Status Sync(const std::filesystem::path& path);

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_
