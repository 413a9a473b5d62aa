// An agent's message with its series taken out. The two halves change in different ways: an update
// replaces a number outright, while a series is indexed by time and is patched period by period.

#ifndef EVENKEEL_AGENT_INPUTS_SPLIT_AGENT_H_
#define EVENKEEL_AGENT_INPUTS_SPLIT_AGENT_H_

#include <map>
#include <string>

#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::agent {

struct SplitAgent {
  explicit SplitAgent(v1::Agent agent);

  // The message without its series. A message that held only series, such as a polynomial cost,
  // is still present, and empty.
  v1::Agent numbers;
  // The series by their paths, such as "grid.import_price" or "fallback".
  std::map<std::string, v1::Series> series;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_SPLIT_AGENT_H_
