// EK_CHECK(condition) aborts the program if an invariant of its own logic is broken. It is on in
// every build. Never use it on what a peer, a file or a user can send: bad input is an
// absl::Status.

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
