#include "faults/chaos/rotating_log.h"

#include <utility>

namespace evenkeel::chaos {

RotatingLog::RotatingLog(std::filesystem::path path, size_t capacity)
    : path_(std::move(path)), capacity_(capacity), file_(path_) {}

void RotatingLog::Write(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  if (size_ >= capacity_) {
    std::error_code ignored;
    std::filesystem::rename(path_, path_.string() + ".old", ignored);
    file_ = std::ofstream(path_);
    size_ = 0;
  }
  file_ << line << '\n' << std::flush;
  size_ += line.size() + 1;
}

}  // namespace evenkeel::chaos
