// Work over a range, on threads, with results that do not depend on the number of threads.

#ifndef EVENKEEL_SOLVER_PARALLEL_H_
#define EVENKEEL_SOLVER_PARALLEL_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <thread>
#include <vector>

namespace evenkeel::math {

// A loop over large items should prefetch this many ahead.
inline constexpr size_t kLookAhead = 32;

// Cuts 0..count-1 into blocks of a fixed size and gives work(begin, end) for each, in order. Adding
// up by blocks also keeps the rounding of a long sum small.
template <typename Work>
auto MapBlocks(size_t count, int threads, const Work& work, size_t size = 2048) {
  // Starting a thread costs about as much as a few blocks.
  constexpr size_t kBlocksPerThread = 4;
  const size_t blocks = (count + size - 1) / size;
  std::vector<decltype(work(count, count))> results(blocks);
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    for (size_t block = next++; block < blocks; block = next++) {
      results[block] = work(block * size, std::min(count, (block + 1) * size));
    }
  };
  std::vector<std::thread> others;
  const size_t wanted = std::min<size_t>(std::max(threads, 1), blocks / kBlocksPerThread);
  while (others.size() + 1 < wanted) others.emplace_back(drain);
  drain();
  for (std::thread& thread : others) thread.join();
  return results;
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_PARALLEL_H_
