#include "deploy/launch/files.h"

#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "formats/text/file.h"
#include "runtime/os/descriptor.h"
#include "solver/base/status_macros.h"

namespace evenkeel::launch {
absl::Status CannotWrite(const std::filesystem::path& path, int error) {
  return absl::UnavailableError(
      absl::StrCat("cannot write ", path.string(), ": ", std::generic_category().message(error)));
}

bool Exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

absl::Status CheckFolder(const std::filesystem::path& path) {
  if (path.empty()) return absl::InvalidArgumentError("a folder's name must not be empty");
  std::error_code ignored;
  if (!Exists(path) || std::filesystem::is_directory(path, ignored)) return absl::OkStatus();
  return absl::InvalidArgumentError(path.string() + " exists and is not a folder");
}

absl::Status MakeFolder(const std::filesystem::path& path, mode_t mode) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(path, error);
  if (error) return CannotWrite(path, error.value());
  return made ? SetMode(path, mode) : absl::OkStatus();
}

absl::StatusOr<std::filesystem::path> MakeTemporaryFolder() {
  std::error_code error;
  const std::filesystem::path parent = std::filesystem::temp_directory_path(error);
  if (error) return absl::UnavailableError("TMPDIR is no folder: " + error.message());
  std::string name = parent / "evenkeel-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) return runtime::SystemFailure("make a folder in", parent);
  return name;
}

absl::Status SetMode(const std::filesystem::path& path, mode_t mode) {
  return chmod(path.c_str(), mode) == 0 ? absl::OkStatus() : CannotWrite(path, errno);
}

absl::Status PutFile(const std::filesystem::path& path, const std::string& text, mode_t mode) {
  EK_RETURN_IF_ERROR(
      formats::WriteFile(path, [&](const formats::Sink& sink) { return sink(text); }));
  return SetMode(path, mode);
}

}  // namespace evenkeel::launch
