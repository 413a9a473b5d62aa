// A parallel loop over a range, whose results do not depend on the number of threads. It starts its
// threads anew for each call. For many short pieces of work, see solver/fit/thread_pool.h.

#ifndef EVENKEEL_SOLVER_PARALLEL_H_
#define EVENKEEL_SOLVER_PARALLEL_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <thread>
#include <vector>

namespace evenkeel::math {

// How many items ahead a loop over large items should prefetch.
inline constexpr size_t kLookAhead = 32;

// Cuts 0..count-1 into blocks of `size` items, calls work(begin, end) for each on up to `threads`
// threads, and returns the results in the order of the blocks. The blocks do not depend on
// `threads`, so neither does a sum of the results. Adding up by blocks also keeps the rounding
// error of a long sum small.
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
