// Keeps a folder to one process.

#ifndef EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_
#define EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_

#include <filesystem>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/machine/descriptor.h"

namespace evenkeel::storage {

// The lock is on the folder itself: it takes no space, and ends with the process.
class FolderLock {
 public:
  // Makes the folder if need be. FailedPrecondition if it is held.
  static absl::StatusOr<FolderLock> Take(const std::filesystem::path& folder);

 private:
  explicit FolderLock(runtime::Descriptor folder) : folder_(std::move(folder)) {}

  runtime::Descriptor folder_;
};

// Makes a file's content, or a folder's list of names, durable.
absl::Status Sync(const std::filesystem::path& path);

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_FOLDER_LOCK_H_
