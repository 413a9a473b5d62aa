// Allocates large arrays on transparent huge pages, which spares most page faults and TLB misses.

#ifndef EVENKEEL_SOLVER_HUGE_PAGES_H_
#define EVENKEEL_SOLVER_HUGE_PAGES_H_

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace evenkeel::math {

// Resizes an empty vector, and asks the kernel for huge pages before the memory is first written.
// Where the system has none, this is a plain resize.
template <typename T>
void ResizeOnHugePages(std::vector<T>& values, size_t size) {
  constexpr size_t kHugePage = 1 << 21;
  values.reserve(size);
  void* start = values.data();
  size_t bytes = size * sizeof(T);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
  values.resize(size);
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_HUGE_PAGES_H_
