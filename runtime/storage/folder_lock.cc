#include "runtime/storage/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <chrono>
#include <thread>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::storage {
namespace {

// Locking is retried because a process that was just killed holds its lock for a moment longer.
constexpr int kAttempts = 50;
constexpr std::chrono::milliseconds kPause(10);

// Only the owner may enter, since a store holds its devices' private costs.
constexpr mode_t kFolderMode = 0700;

absl::Status MakeDurably(const std::filesystem::path& folder) {
  std::error_code error;
  if (std::filesystem::exists(folder, error)) return absl::OkStatus();
  const std::filesystem::path parent = folder.has_parent_path() ? folder.parent_path() : ".";
  if (parent != folder) EK_RETURN_IF_ERROR(MakeDurably(parent));
  if (mkdir(folder.c_str(), kFolderMode) != 0 && errno != EEXIST) {
    return runtime::SystemFailure("make the folder", folder);
  }
  // Syncing needs read permission, which the parent need not grant.
  Sync(parent).IgnoreError();
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<FolderLock> FolderLock::Take(const std::filesystem::path& folder) {
  EK_RETURN_IF_ERROR(MakeDurably(folder));
  runtime::Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!opened.ok() && errno == ENOTDIR) {
    return absl::InvalidArgumentError(absl::StrCat(folder.string(), " is not a folder"));
  }
  if (!opened.ok()) return runtime::SystemFailure("open the folder", folder);
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (flock(opened.get(), LOCK_EX | LOCK_NB) == 0) return FolderLock(std::move(opened));
    if (errno != EWOULDBLOCK) return runtime::SystemFailure("lock the folder", folder);
    std::this_thread::sleep_for(kPause);
  }
  return absl::FailedPreconditionError(absl::StrCat(
      folder.string(), " is in use by another process; each needs a --state folder of its own"));
}

absl::Status Sync(const std::filesystem::path& path) {
  const runtime::Descriptor opened(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!opened.ok() || fsync(opened.get()) != 0) return runtime::SystemFailure("sync", path);
  return absl::OkStatus();
}

}  // namespace evenkeel::storage
