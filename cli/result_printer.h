// Prints a result as a short table or as JSON, and saves its answer as CSV or as a model.

#ifndef EVENKEEL_CLI_RESULT_PRINTER_H_
#define EVENKEEL_CLI_RESULT_PRINTER_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "evenkeel/v1/result.pb.h"
#include "evenkeel/v1/scenario.pb.h"
#include "formats/plan.h"

namespace evenkeel::cli {

class ResultPrinter {
 public:
  // Appends --json, --output and --model, which point into this object.
  void AddTo(std::vector<Flag>& flags);

  // Call it before the work starts: InvalidArgument if a file cannot be written, or is `input`.
  absl::Status CheckOutput(const std::string& input = "") const;

  // Call it when the input has been read: InvalidArgument if an output would replace the scenario's
  // data, or if --model is given for a problem that has no model.
  absl::Status CheckFor(const v1::Scenario& scenario) const;

  // Returns the exit status that the result calls for; STATUS_WORKING counts as stopped.
  absl::StatusOr<Exit> Print(const v1::Result& result) const;
  // The same with `plan` in place of `summary.agents`, which would double a large plan's memory.
  absl::StatusOr<Exit> Print(const v1::Result& summary, const formats::Plan& plan) const;

  bool json() const { return json_; }
  const std::string& output() const { return output_; }
  const std::string& model() const { return model_; }

 private:
  bool json_ = false;
  std::string output_;
  std::string model_;
};

inline std::span<const double> Values(const google::protobuf::RepeatedField<double>& field) {
  return {field.data(), static_cast<size_t>(field.size())};
}

// STATUS_WORKING counts as stopped.
Exit ExitOf(v1::Status status);

// The short table alone, for a command that prints more around it.
std::string ResultTable(const v1::Result& result);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_RESULT_PRINTER_H_
