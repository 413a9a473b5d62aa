#include "formats/text/file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "formats/text/decode.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostBytes = size_t{1} << 30;

struct Closer {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Closer>;

std::string Cannot(const char* verb) {
  return absl::StrCat("cannot ", verb, " the file: ", std::strerror(errno));
}

absl::Status WriteError(const std::string& path) {
  return Within(path, absl::UnavailableError(Cannot("write")));
}

absl::StatusOr<std::string> ReadBytes(const std::string& path) {
  const File file(std::fopen(path.c_str(), "rbe"));
  struct stat facts = {};
  if (!file || fstat(fileno(file.get()), &facts) != 0) return ErrorAt(path, 0, Cannot("read"));
  if (S_ISDIR(facts.st_mode)) return ErrorAt(path, 0, "this is a folder, not a file");
  absl::Status too_large = ErrorAt(path, 0, "the file is larger than 1 GiB");
  if (facts.st_size > kMostBytes) return too_large;
  std::string bytes;
  bytes.reserve(facts.st_size);
  std::array<char, 1 << 16> block{};
  while (const size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    // A pipe has no size beforehand, so the limit is checked here too.
    if (bytes.size() + size > kMostBytes) return too_large;
    bytes.append(block.data(), size);
  }
  if (std::ferror(file.get()) != 0) return ErrorAt(path, 0, Cannot("read"));
  return bytes;
}

// Resolves symbolic links, since the file to replace is the one that a link points to.
fs::path Destination(const std::string& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : target;
}

bool IsDeviceOrPipe(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

absl::Status Fill(std::FILE* file, const std::string& path,
                  const std::function<absl::Status(const Sink&)>& write) {
  if (file == nullptr) return WriteError(path);
  EK_RETURN_IF_ERROR(write([&](std::string_view text) {
    return std::fwrite(text.data(), 1, text.size(), file) == text.size() ? absl::OkStatus()
                                                                         : WriteError(path);
  }));
  return std::fflush(file) == 0 ? absl::OkStatus() : WriteError(path);
}

}  // namespace

absl::StatusOr<std::string> ReadText(const std::string& path, std::vector<std::string>* notes) {
  EK_ASSIGN_OR_RETURN(std::string bytes, ReadBytes(path));
  return DecodeText(std::move(bytes), path, notes);
}

std::string Extension(const std::string& path) {
  return absl::AsciiStrToLower(fs::path(path).extension().string());
}

absl::Status CheckWritable(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored) || path.ends_with('/')) {
    return ErrorAt(path, 0, "this is a folder, not a file");
  }
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) return ErrorAt(path, 0, Cannot("write"));
  if (!IsDeviceOrPipe(path) && access(Destination(path).parent_path().c_str(), W_OK | X_OK) != 0) {
    return ErrorAt(path, 0, Cannot("write"));
  }
  return absl::OkStatus();
}

absl::Status WriteFile(const std::string& path,
                       const std::function<absl::Status(const Sink&)>& write) {
  // If the shell has redirected standard output to this file, replacing it would lose what it
  // holds.
  if (std::error_code ignored; fs::equivalent(path, "/dev/stdout", ignored)) {
    return Fill(stdout, path, write);
  }
  if (IsDeviceOrPipe(path)) return Fill(File(std::fopen(path.c_str(), "we")).get(), path, write);
  const fs::path target = Destination(path);
  const fs::path draft = target.parent_path() / absl::StrCat(".evenkeel-", std::random_device()());
  const File file(std::fopen(draft.c_str(), "wxe"));
  if (!file) return WriteError(path);
  absl::Cleanup remove_draft = [&] { unlink(draft.c_str()); };
  if (struct stat old = {}; stat(target.c_str(), &old) == 0) {
    fchmod(fileno(file.get()), old.st_mode & ACCESSPERMS);
  }
  EK_RETURN_IF_ERROR(Fill(file.get(), path, write));
  if (fsync(fileno(file.get())) != 0 || std::rename(draft.c_str(), target.c_str()) != 0) {
    return WriteError(path);
  }
  std::move(remove_draft).Cancel();
  return absl::OkStatus();
}

}  // namespace evenkeel::formats
