// Logs once when a member of an allocation falls silent, and once when it is heard again.

#ifndef EVENKEEL_COORDINATOR_STATUS_SILENCE_LOG_H_
#define EVENKEEL_COORDINATOR_STATUS_SILENCE_LOG_H_

#include <set>
#include <string>
#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/sessions/sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

class SilenceLog {
 public:
  // Appends a line to `log` for each current member whose silence began or ended since the last
  // call.
  void Update(const Books& books, const Sessions& sessions, runtime::Time now,
              std::vector<runtime::LogLine>& log);

 private:
  // The members that were last logged as silent.
  std::set<std::string> silent_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_SILENCE_LOG_H_
