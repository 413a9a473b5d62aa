// Records the memory use of some processes over a run of any length, as the peak in each of a
// bounded number of intervals.

#ifndef EVENKEEL_FAULTS_CHAOS_MEMORY_LOG_H_
#define EVENKEEL_FAULTS_CHAOS_MEMORY_LOG_H_

#include <cstddef>
#include <vector>

namespace evenkeel::chaos {

class MemoryLog {
 public:
  static constexpr size_t kMostIntervals = 64;

  explicit MemoryLog(size_t processes) : peaks_(processes) {}

  // Adds a sample with one value for each process, taken `seconds` after the start.
  void Add(double seconds, const std::vector<double>& megabytes);

  // The length of an interval, in seconds. It doubles whenever the run outgrows kMostIntervals.
  double interval() const { return interval_; }
  // The process's highest value in each interval.
  const std::vector<double>& peaks(size_t process) const { return peaks_[process]; }

 private:
  void Coarsen();

  double interval_ = 2;
  std::vector<std::vector<double>> peaks_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_MEMORY_LOG_H_
