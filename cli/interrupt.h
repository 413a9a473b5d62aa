// Turns Ctrl-C and SIGTERM into a request to finish cleanly.

#ifndef EVENKEEL_CLI_INTERRUPT_H_
#define EVENKEEL_CLI_INTERRUPT_H_

#include "absl/time/time.h"

namespace evenkeel::cli {

// From now on SIGINT and SIGTERM only set Interrupted(). A second Ctrl-C ends the process at once.
void CatchInterrupts();

// Safe on any thread.
bool Interrupted();

// Sleeps until an interrupt or for `timeout`, and returns Interrupted(). Safe on any thread.
bool WaitForInterrupt(absl::Duration timeout = absl::InfiniteDuration());

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_INTERRUPT_H_
