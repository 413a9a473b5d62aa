// Room for vectors of many megabytes.

#ifndef EVENKEEL_CORE_LARGE_VECTOR_H_
#define EVENKEEL_CORE_LARGE_VECTOR_H_

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace evenkeel {

// Like reserve, but asks for huge pages. With small ones, page faults and address translation are a
// large part of a pass over a million devices.
template <typename T>
void ReserveLarge(std::vector<T>& values, size_t count) {
  constexpr size_t kHugePage = size_t{2} << 20;
  if (count <= values.capacity()) return;
  values.reserve(count);
  void* start = values.data();
  size_t bytes = count * sizeof(T);
  if (std::align(kHugePage, kHugePage, start, bytes) == nullptr) return;
  // Only a hint, so a refusal changes nothing.
  static_cast<void>(madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE));
}

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_LARGE_VECTOR_H_
