// Threads that stay ready, for work that comes in pieces of a few microseconds.

#ifndef EVENKEEL_SOLVER_FIT_THREAD_POOL_H_
#define EVENKEEL_SOLVER_FIT_THREAD_POOL_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"

namespace evenkeel::math {

// Each thread has a part of its own, so that its data stays in its cache. The caller takes over any
// part that has not been begun, so a busy machine costs little more than the lost help.
class ThreadPool {
 public:
  // The size that is worth having, at most `threads`, where one Run visits this many entries.
  static int SizeFor(size_t entries, int threads);

  // `size` counts the calling thread.
  explicit ThreadPool(int size);
  ~ThreadPool();

  int size() const { return static_cast<int>(parts_.size()); }

  // Calls work(part) for each 0 <= part < size(), and returns when all are done. `work` must not
  // throw.
  void Run(absl::FunctionRef<void(int)> work);
  // The same, and adds up what they return, in order.
  double Sum(absl::FunctionRef<double(int)> work);

  // That part's range of 0..count-1, as its first number and its end.
  std::pair<int, int> Share(size_t count, int part) const {
    return {count * part / size(), count * (part + 1) / size()};
  }
  template <typename Item>
  std::span<Item> Share(std::span<Item> items, int part) const {
    const auto [first, end] = Share(items.size(), part);
    return items.subspan(first, end - first);
  }

 private:
  // Each holds the last round for which that has happened, on a cache line of its own.
  struct alignas(64) Part {
    std::atomic<uint32_t> begun = 0;
    std::atomic<uint32_t> done = 0;
    double sum = 0;
  };

  void Serve(int part);
  void Try(int part, uint32_t round);

  std::vector<Part> parts_;
  std::vector<std::thread> threads_;
  alignas(64) std::atomic<uint32_t> round_ = 0;
  std::atomic<bool> closing_ = false;
  const absl::FunctionRef<void(int)>* work_ = nullptr;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_THREAD_POOL_H_
