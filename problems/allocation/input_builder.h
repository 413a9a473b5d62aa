// What every format's reader fills, so that each rule holds for all of them.

#ifndef EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_
#define EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/document/document.h"
#include "formats/series/series_files.h"
#include "problems/input.h"
#include "solver/allocation/solve.h"

namespace evenkeel::problems {

// Call Begin, then Add for each agent, then Finish.
class InputBuilder {
 public:
  // `overrides` must outlive the builder.
  InputBuilder(std::string name, Reading reading, const v1::Scenario& overrides);

  // `settings` has no agents. `source`, where they came from a document, gives errors their lines;
  // it must live until Finish.
  absl::Status Begin(v1::Scenario settings, const formats::Node* source = nullptr);
  // Makes room, so that a large problem is never held twice.
  void Reserve(size_t agents);
  // Turns the agent's series from files into numbers. Call it before Add.
  absl::Status ReadSeries(v1::Agent& agent, const formats::Node& source);
  // `line_of` gives the line of a field's dotted path, where that may differ from the agent's.
  absl::Status Add(const v1::Agent& agent, int line,
                   const std::function<int(std::string_view)>& line_of = {});
  // In place of the settings' and the overrides'.
  void SetTopology(v1::Topology topology) {
    *input_.scenario.mutable_topology() = std::move(topology);
  }
  absl::StatusOr<Input> Finish();

  const std::string& name() const { return name_; }
  Reading reading() const { return reading_; }
  const v1::Scenario& overrides() const { return overrides_; }
  std::vector<std::string>& notes() { return input_.notes; }

 private:
  std::string Folder() const;
  absl::Status ReadTotal();
  absl::Status AddDevice(const v1::Agent& agent);
  absl::Status CheckUnique() const;
  absl::Status CheckFallbacks() const;
  absl::Status ReadEdges();
  absl::Status CheckGraph() const;
  // Adds the place to a FieldError about the top level: the flag, or the file and line.
  absl::Status Placed(const absl::Status& error) const;

  std::string name_;
  Reading reading_;
  const v1::Scenario& overrides_;
  const formats::Node* source_ = nullptr;
  Input input_;
  math::Method method_ = math::Method::kAuto;
  // Set by Begin.
  std::optional<formats::SeriesFiles> series_;
  // Of each agent.
  std::vector<int> lines_;
  // For each period, the sum of weight * fallback. Empty if no agent has one.
  std::vector<double> fallbacks_;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_ALLOCATION_INPUT_BUILDER_H_
