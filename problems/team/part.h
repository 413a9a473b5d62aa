// A *part* is the share of a team's input that one agent alone knows.

#ifndef EVENKEEL_PROBLEMS_TEAM_PART_H_
#define EVENKEEL_PROBLEMS_TEAM_PART_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "evenkeel/v1/scenario.pb.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems {

struct Part {
  // A hash of everything in the part that a worker may depend on. The agent stores it, and a change
  // opens a new epoch. It stays the same when the data moves to another file.
  uint64_t Digest() const;
  // Remarks on what the data file holds that is not used.
  std::vector<std::string> Notes() const { return data ? data->notes : std::vector<std::string>(); }

  // The agent's entry in the scenario: its name, and all that is its own except a fit's data.
  v1::Agent agent;
  // In a fit, the agent's rows or columns. Null while they are still in the file `agent.data()`.
  std::shared_ptr<const scenario::FitData> data;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_PART_H_
