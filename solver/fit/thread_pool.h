// A pool of threads for work that comes in pieces of a few microseconds. Between pieces the threads
// spin briefly before they sleep. For longer work that does not need a pool, see solver/parallel.h.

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

// Work is split into as many parts as there are threads, and each thread always gets the same part,
// so that its data stays in its cache. The calling thread takes over any part that has not been
// begun, so on a busy machine the pool is hardly slower than one thread. Only one thread may call
// Run or Sum at a time.
class ThreadPool {
 public:
  // Returns the number of threads, at most `threads`, that pays off if one Run visits this many
  // entries of a matrix.
  static int SizeFor(size_t entries, int threads);

  // `size` includes the calling thread.
  explicit ThreadPool(int size);
  ~ThreadPool();

  int size() const { return static_cast<int>(parts_.size()); }

  // Calls work(part) for each 0 <= part < size(), and returns when all are done. `work` must not
  // throw.
  void Run(absl::FunctionRef<void(int)> work);
  // Like Run, but returns the sum of the results. It adds them in the order of the parts, so the
  // rounding does not depend on timing.
  double Sum(absl::FunctionRef<double(int)> work);

  // Returns the range of 0..count-1 that belongs to `part`, as its first number and its end.
  std::pair<int, int> Share(size_t count, int part) const {
    return {count * part / size(), count * (part + 1) / size()};
  }
  template <typename Item>
  std::span<Item> Share(std::span<Item> items, int part) const {
    const auto [first, end] = Share(items.size(), part);
    return items.subspan(first, end - first);
  }

 private:
  // A round is one call of Run. `begun` and `done` hold the last round in which the part was begun
  // and finished. Each part has its own cache line, to avoid false sharing.
  struct alignas(64) Part {
    std::atomic<uint32_t> begun = 0;
    std::atomic<uint32_t> done = 0;
    double sum = 0;
  };

  void ThreadLoop(int part);
  // Runs the part, unless another thread has already claimed it in this round.
  void TryPart(int part, uint32_t round);

  std::vector<Part> parts_;
  std::vector<std::thread> threads_;
  alignas(64) std::atomic<uint32_t> round_ = 0;
  std::atomic<bool> closing_ = false;
  // There is no mutex. Run writes this before it raises `round_`, and a thread reads it only after
  // claiming a part of that round, for which Run then waits.
  const absl::FunctionRef<void(int)>* work_ = nullptr;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_THREAD_POOL_H_
