// The INPUT argument, and the flags that override the scenario's fields of their names.

#ifndef EVENKEEL_CLI_SCENARIO_FLAGS_H_
#define EVENKEEL_CLI_SCENARIO_FLAGS_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "problems/input.h"

namespace evenkeel::cli {

class ScenarioFlags {
 public:
  // What the command does with its input, which decides the flags that it gets. Each value has more
  // flags than the one before.
  enum class For {
    // DATA in place of INPUT, and only the flags that a fit in one process takes.
    kData,
    // The flags of every kind of problem, for solving it.
    kOneProcess,
    // Also --sampling, --quantum, --heartbeat and --release-after.
    kCluster,
    // Also --speed and --rolling.
    kLiveCluster,
  };

  // Appends INPUT and the flags, which point into this object.
  void AddTo(std::vector<Flag>& flags, For use);

  // Reads INPUT with the flags applied, and adds notes on settings that its method does not use.
  absl::StatusOr<problems::Input> Read(problems::Reading reading) const;
  // The same without those notes, for a command that uses them whatever the method.
  absl::StatusOr<problems::Input> ReadPlainly(problems::Reading reading) const;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  // The text of each flag, by the name of its field. It is empty where the flag was not given.
  std::map<std::string, std::string> values_;
  bool intercept_ = false;
  For use_ = For::kOneProcess;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_SCENARIO_FLAGS_H_
