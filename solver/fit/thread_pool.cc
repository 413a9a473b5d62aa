#include "solver/fit/thread_pool.h"

#include <algorithm>

namespace evenkeel::math {
namespace {

// Waits until `word` differs from `old`. It spins for about as long as waking a thread would take,
// and then sleeps.
void AwaitChange(const std::atomic<uint32_t>& word, uint32_t old) {
  for (int spin = 0; spin < 8192; ++spin) {
    if (word.load(std::memory_order_acquire) != old) return;
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
  }
  word.wait(old);
}

}  // namespace

int ThreadPool::SizeFor(size_t entries, int threads) {
  constexpr size_t kEntriesPerThread = 8192;
  return static_cast<int>(std::clamp<size_t>(entries / kEntriesPerThread, 1, std::max(threads, 1)));
}

ThreadPool::ThreadPool(int size) : parts_(size) {
  threads_.reserve(size - 1);
  for (int part = 1; part < size; ++part) threads_.emplace_back([this, part] { ThreadLoop(part); });
}

ThreadPool::~ThreadPool() {
  closing_ = true;
  ++round_;
  round_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::Run(absl::FunctionRef<void(int)> work) {
  if (threads_.empty()) return work(0);
  work_ = &work;
  const uint32_t round = ++round_;
  round_.notify_all();
  work(0);
  for (int part = 1; part < size(); ++part) TryPart(part, round);
  for (int part = 1; part < size(); ++part) AwaitChange(parts_[part].done, round - 1);
}

double ThreadPool::Sum(absl::FunctionRef<double(int)> work) {
  Run([&](int part) { parts_[part].sum = work(part); });
  double sum = 0;
  for (const Part& part : parts_) sum += part.sum;
  return sum;
}

void ThreadPool::ThreadLoop(int part) {
  for (uint32_t seen = 0;;) {
    AwaitChange(round_, seen);
    seen = round_;
    if (closing_) return;
    TryPart(part, seen);
  }
}

void ThreadPool::TryPart(int part, uint32_t round) {
  uint32_t before = round - 1;
  if (!parts_[part].begun.compare_exchange_strong(before, round)) return;
  (*work_)(part);
  parts_[part].done = round;
  parts_[part].done.notify_one();
}

}  // namespace evenkeel::math
