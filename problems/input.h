// A checked scenario, as the solvers and the state machines receive it.

#ifndef EVENKEEL_PROBLEMS_INPUT_H_
#define EVENKEEL_PROBLEMS_INPUT_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/problem.h"

namespace evenkeel::problems {

struct FitInput;

// How much of a problem a file has to hold.
enum class Reading {
  // All of it, as a Problem. Input::scenario has no agents, which would double the memory.
  kProblem,
  // All of it, both as a Problem and as a scenario with its agents.
  kCluster,
  // One or more agents with their devices: a scenario, or one bare entry of `agents`. Nothing is
  // checked across agents, and no total is needed.
  kDevices,
  // What a coordinator needs. Agents may lack devices, and Input::problem has none if any does.
  kRoster,
};

struct Input {
  // Valid, with every default of the top level filled in but `threads` and `quantum`.
  v1::Scenario scenario;
  math::Problem problem;
  // What the file holds that is not modelled.
  std::vector<std::string> notes;
  // Of a fit under Reading::kProblem. For kinds other than an allocation, see kinds.h.
  std::shared_ptr<const FitInput> fit;
  // The agents that only relay, as rising indices. A printed plan leaves them out.
  std::vector<size_t> relays;
};

inline bool IsAllocation(const v1::Scenario& scenario) {
  return scenario.problem().empty() || scenario.problem() == "allocation";
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_INPUT_H_
