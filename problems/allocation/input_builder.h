// Builds the Input of an allocation one agent at a time. Scenarios, MATPOWER cases and tables all
// go through it, so that each rule holds for every format.

#ifndef EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_
#define EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/input.h"
#include "problems/read_context.h"
#include "solver/allocation/solve.h"

namespace evenkeel::problems {

// Call Begin, then Add for each agent, then Finish. Every error is placed, and ends the building.
class InputBuilder {
 public:
  // `context` must outlive the builder. `notes` are those of reading the file's text.
  InputBuilder(const ReadContext& context, std::vector<std::string> notes);

  // `settings` is the scenario as it was written, without its agents.
  absl::Status Begin(v1::Scenario settings);
  // Makes room for that many agents, so that growing never holds a large problem twice.
  void Reserve(size_t agents);
  // Replaces the files in the agent's series by their numbers. Call it before Add.
  absl::Status ReadSeries(v1::Agent& agent, const SourceNode& source);
  // `line` is where the file lists the agent. `line_of` may be null; it gives the line of a field's
  // dotted path, where that may differ from the agent's.
  absl::Status Add(const v1::Agent& agent, int line,
                   const std::function<int(std::string_view)>& line_of);
  // Replaces the topology of the settings and of the flags.
  void SetTopology(v1::Topology topology) {
    *input_.scenario.mutable_topology() = std::move(topology);
  }
  // Makes the checks across agents, and gives up the input.
  absl::StatusOr<Input> Finish();

  std::vector<std::string>& notes() { return input_.notes; }

 private:
  absl::Status ReadTotal();
  absl::Status AddDevice(const v1::Agent& agent);
  absl::Status CheckUnique() const;
  absl::Status CheckFallbacks() const;
  absl::Status ReadEdges();
  absl::Status CheckGraph() const;
  // As ReadContext::Placed, but an error that names no field is given the file's name.
  absl::Status Placed(const absl::Status& error) const;

  const ReadContext& context_;
  // The folder that paths in the file are relative to.
  const std::string folder_;
  Input input_;
  math::Method method_ = math::Method::kAuto;
  // Set by Begin.
  std::unique_ptr<SeriesReader> series_;
  // The line on which each agent so far is listed.
  std::vector<int> lines_;
  // For each period, the sum of weight * fallback over the agents. Empty if none has a fallback.
  std::vector<double> fallbacks_;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_
