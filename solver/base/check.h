// Checks on the program's own logic. They stay on in every build; bad input is an absl::Status.

#ifndef EVENKEEL_SOLVER_BASE_CHECK_H_
#define EVENKEEL_SOLVER_BASE_CHECK_H_

#include <cstdio>
#include <cstdlib>

namespace evenkeel {

[[noreturn]] inline void FailCheck(const char* file, int line, const char* condition) {
  static_cast<void>(std::fprintf(stderr, "%s:%d: check failed: %s\n", file, line, condition));
  std::abort();
}

}  // namespace evenkeel

#define EK_CHECK(condition) \
  ((condition) ? static_cast<void>(0) : ::evenkeel::FailCheck(__FILE__, __LINE__, #condition))

#endif  // EVENKEEL_SOLVER_BASE_CHECK_H_
