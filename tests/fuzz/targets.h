// The fuzz targets. libFuzzer drives them in `make fuzz`, and seeded mutations in every test run.

#ifndef EVENKEEL_TESTS_FUZZ_TARGETS_H_
#define EVENKEEL_TESTS_FUZZ_TARGETS_H_

#include <functional>
#include <string>
#include <vector>

namespace evenkeel {

struct FuzzTarget {
  std::string name;
  // Says whether the input was taken. It aborts if a property does not hold.
  std::function<bool(const std::string&)> run;
  // Inputs that it takes.
  std::function<std::vector<std::string>()> seeds;
};

std::vector<FuzzTarget> FileTargets();
FuzzTarget MessageTarget();

inline std::vector<FuzzTarget> FuzzTargets() {
  std::vector<FuzzTarget> targets = FileTargets();
  targets.push_back(MessageTarget());
  return targets;
}

}  // namespace evenkeel

#endif  // EVENKEEL_TESTS_FUZZ_TARGETS_H_
