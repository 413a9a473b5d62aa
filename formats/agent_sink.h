// How a reader hands over the agents of a file that is not a scenario, such as a MATPOWER case or
// a table of generators. The agents go one at a time, so that a million of them are never held as
// messages. The reader knows the file's syntax, and the sink knows what makes a valid problem.

#ifndef EVENKEEL_FORMATS_AGENT_SINK_H_
#define EVENKEEL_FORMATS_AGENT_SINK_H_

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::formats {

// A reader calls Begin once and then Add for each agent, and returns the first error that it gets.
class AgentSink {
 public:
  virtual ~AgentSink() = default;

  // What errors call the file.
  virtual const std::string& name() const = 0;
  // Remarks for the user on what the file holds that is not modelled. The reader appends to them.
  virtual std::vector<std::string>& notes() = 0;

  // `settings` is what the file says of a scenario's top level. It has no agents.
  virtual absl::Status Begin(v1::Scenario settings) = 0;
  // Announces about how many agents will follow.
  virtual void Reserve(size_t agents) = 0;
  // `line` is where the file lists the agent. `line_of` may be null; it gives the line of a field's
  // dotted path, for formats that spread an agent over several lines.
  virtual absl::Status Add(const v1::Agent& agent, int line,
                           const std::function<int(std::string_view)>& line_of) = 0;
  // Replaces the topology by one that the file itself describes.
  virtual void SetTopology(v1::Topology topology) = 0;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_AGENT_SINK_H_
