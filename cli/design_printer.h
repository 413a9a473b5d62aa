// Prints a design as a short table or as JSON, and saves its probabilities as CSV.

#ifndef EVENKEEL_CLI_DESIGN_PRINTER_H_
#define EVENKEEL_CLI_DESIGN_PRINTER_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/command.h"
#include "evenkeel/v1/design.pb.h"

namespace evenkeel::cli {

class DesignPrinter {
 public:
  // Appends --json and --output, which point into this object.
  void AddTo(std::vector<Flag>& flags);

  // Call it before the work starts: InvalidArgument if --output cannot be written, or is `input`.
  absl::Status CheckOutput(const std::string& input) const;

  absl::Status Print(const v1::Design& report) const;

 private:
  bool json_ = false;
  std::string output_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_DESIGN_PRINTER_H_
