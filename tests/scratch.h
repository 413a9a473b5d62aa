// A folder for one test, and a disk that is full for a while.

#ifndef EVENKEEL_TESTS_SCRATCH_H_
#define EVENKEEL_TESTS_SCRATCH_H_

#include <sys/resource.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "solver/base/check.h"

namespace evenkeel {

class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "evenkeel-test-XXXXXX";
    EK_CHECK(mkdtemp(name.data()) != nullptr);
    path_ = name;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// While it lives, this process can write to no file past `room` bytes.
class FullDisk {
 public:
  explicit FullDisk(rlim_t room = 0) {
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    EK_CHECK(getrlimit(RLIMIT_FSIZE, &before_) == 0);
    const rlimit limit = {room, before_.rlim_max};
    EK_CHECK(setrlimit(RLIMIT_FSIZE, &limit) == 0);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;
  ~FullDisk() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_ = {};
};

}  // namespace evenkeel

#endif  // EVENKEEL_TESTS_SCRATCH_H_
