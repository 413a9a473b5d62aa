// A checked scenario, as the solvers and the state machines receive it. read_input.h makes one from
// a file.

#ifndef EVENKEEL_PROBLEMS_INPUT_H_
#define EVENKEEL_PROBLEMS_INPUT_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/problem.h"

namespace evenkeel::problems {

struct FitInput;

// Who reads a file, which decides how much of a problem it has to hold.
enum class Reading {
  // For solving in one process: the whole problem. An allocation is held only as Input::problem.
  // Its scenario has no agents, since they would double the memory.
  kProblem,
  // For starting a whole cluster: the whole problem, with its agents in the scenario too.
  kCluster,
  // For an agent process: one or more agents with their devices, as a scenario or as one bare entry
  // of `agents`. Nothing is checked across agents, and no total is needed.
  kDevices,
  // For a coordinator: the settings and the agents' names. Agents may lack devices, and
  // Input::problem has no devices if any agent does.
  kRoster,
};

struct Input {
  // Valid, with every default of the top level filled in except `threads` and `quantum`.
  v1::Scenario scenario;
  // An allocation's model. Other kinds of problem fill in only the agents' names.
  math::Problem problem;
  // Remarks for the user, such as on what the file holds that is not modelled.
  std::vector<std::string> notes;
  // A fit's data. It is loaded under Reading::kProblem, and under Reading::kCluster if one file
  // holds all of it. Otherwise it is null.
  std::shared_ptr<const FitInput> fit;
  // The agents that only relay, as rising indices. A printed plan leaves them out.
  std::vector<size_t> relays;
  // What errors call the input, which is usually its path.
  std::string name;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_INPUT_H_
