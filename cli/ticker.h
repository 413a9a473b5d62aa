// A rolling cluster as a table that grows: what each device does now, and at what price.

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
  // The period's last line, but for its time.
  std::string shown_;
  // What stands for the period if nothing is shown.
  std::string withheld_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_TICKER_H_
