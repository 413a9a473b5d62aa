#include "faults/chaos/memory_log.h"

#include <algorithm>
#include <utility>

namespace evenkeel::chaos {

void MemoryLog::Add(double seconds, const std::vector<double>& megabytes) {
  while (seconds >= interval_ * kMostIntervals) Coarsen();
  const auto last = static_cast<size_t>(seconds / interval_);
  for (size_t process = 0; process < peaks_.size(); ++process) {
    std::vector<double>& peaks = peaks_[process];
    // An interval without a sample of its own takes the next one.
    peaks.resize(last + 1, megabytes[process]);
    peaks[last] = std::max(peaks[last], megabytes[process]);
  }
}

void MemoryLog::Coarsen() {
  interval_ *= 2;
  for (std::vector<double>& peaks : peaks_) {
    std::vector<double> merged((peaks.size() + 1) / 2);
    for (size_t index = 0; index < peaks.size(); ++index) {
      merged[index / 2] = std::max(merged[index / 2], peaks[index]);
    }
    peaks = std::move(merged);
  }
}

}  // namespace evenkeel::chaos
