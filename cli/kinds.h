// What the commands do for each kind of problem but an allocation. A new kind is a file here and a
// line in kinds.cc.

#ifndef EVENKEEL_CLI_KINDS_H_
#define EVENKEEL_CLI_KINDS_H_

#include <string>

#include "absl/status/statusor.h"
#include "cli/console.h"
#include "cli/stopwatch.h"
#include "evenkeel/v1/result.pb.h"
#include "formats/text/file.h"
#include "problems/input.h"

namespace evenkeel::cli {

struct KindCommands {
  const char* problem;
  // Null, or which scenarios of that problem it is for. The first line that fits is taken.
  bool (*serves)(const v1::Scenario& scenario);
  // For `solve`, with an input read as Reading::kProblem. The caller adds the problem, the method,
  // the seconds, the input's notes, any counts that are missing, and the watch's reason for a stop
  // that has none.
  absl::StatusOr<v1::Result> (*solve)(const problems::Input& input, SolveWatch& watch);
  // For `check`, with the same: the rows between `problem` and `method`.
  Rows (*describe)(const problems::Input& input);
  // What follows the summary of a result, and the file of --output. They are those of the problem's
  // first line that has them. Without any, the answer is the plan in `agents`.
  std::string (*table)(const v1::Result& result) = nullptr;
  absl::Status (*write_csv)(const v1::Result& result, const formats::Sink& sink) = nullptr;
};

// Null for an allocation.
const KindCommands* CommandsFor(const v1::Scenario& scenario);

// Null where the answer is a plan.
const KindCommands* PrinterFor(const v1::Result& result);

// Solves an input that is no allocation, and completes its result.
absl::StatusOr<v1::Result> SolveOtherKind(const problems::Input& input, Trace& trace);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_KINDS_H_
