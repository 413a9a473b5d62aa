// A log file of bounded size, which keeps the latest lines of a run of any length.

#ifndef EVENKEEL_FAULTS_CHAOS_ROTATING_LOG_H_
#define EVENKEEL_FAULTS_CHAOS_ROTATING_LOG_H_

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <string_view>

namespace evenkeel::chaos {

// When the file has `capacity` bytes it is renamed to NAME.old, and a new one is begun. A failure
// to write is ignored, so that it does not end the run. Thread-safe.
class RotatingLog {
 public:
  explicit RotatingLog(std::filesystem::path path, size_t capacity = size_t{32} << 20);

  void Write(std::string_view line);

 private:
  const std::filesystem::path path_;
  const size_t capacity_;
  std::mutex mutex_;
  std::ofstream file_;  // Guarded by mutex_.
  size_t size_ = 0;     // Guarded by mutex_.
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_ROTATING_LOG_H_
