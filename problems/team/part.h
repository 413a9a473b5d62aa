// What one agent of a team alone knows.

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
  // Of all that a worker may depend on. It stays the same when the data moves to another file.
  uint64_t Digest() const;
  // What its data file holds that is not used.
  std::vector<std::string> Notes() const { return data ? data->notes : std::vector<std::string>(); }

  // Its name, and all that is its own but a fit's data.
  v1::Agent agent;
  // In a fit: its rows or columns. Null while they are still in the file `agent.data()`.
  std::shared_ptr<const scenario::FitData> data;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_PART_H_
