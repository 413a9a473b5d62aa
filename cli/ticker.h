// The table that `watch` prints for a rolling cluster. It grows by a line for each period: what
// each device does now, and at what price.

#ifndef EVENKEEL_CLI_TICKER_H_
#define EVENKEEL_CLI_TICKER_H_

#include <cstdint>
#include <optional>
#include <string>

#include "evenkeel/v1/control.pb.h"

namespace evenkeel::cli {

class Ticker {
 public:
  // The lines to print for this status. There is one for each period, and one for each change
  // within it. A plan that is being worked on is left out, unless an agent needs attention or its
  // period ends without a better one.
  std::string Add(const v1::ClusterStatus& status);

 private:
  std::string heading_;
  std::optional<int64_t> period_;
  // The last line shown in this period, without its time.
  std::string shown_;
  // The last line that was left out. It is printed after all if its period ends with nothing shown.
  std::string withheld_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_TICKER_H_
