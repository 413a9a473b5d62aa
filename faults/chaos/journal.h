// A text file of evidence, which keeps the latest lines of a run of any length.

#ifndef EVENKEEL_FAULTS_CHAOS_JOURNAL_H_
#define EVENKEEL_FAULTS_CHAOS_JOURNAL_H_

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <string_view>

namespace evenkeel::chaos {

// Thread-safe. A full file is renamed to NAME.old. A failure to write does not end the run.
class Journal {
 public:
  explicit Journal(std::filesystem::path path, size_t capacity = size_t{32} << 20);

  void Write(std::string_view line);

 private:
  const std::filesystem::path path_;
  const size_t capacity_;
  std::mutex mutex_;
  std::ofstream file_;
  size_t size_ = 0;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_JOURNAL_H_
