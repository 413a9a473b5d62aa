// Runs the target $FUZZ_TARGET. If $FUZZ_CORPUS names a folder, the seeds are put there first.

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "tests/fuzz/targets.h"

namespace {

evenkeel::FuzzTarget chosen_target;

}  // namespace

// Without a target it lists them.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("FUZZ_TARGET");
  for (const evenkeel::FuzzTarget& target : evenkeel::FuzzTargets()) {
    if (name == nullptr) std::cout << target.name << "\n";
    if (name != nullptr && target.name == name) chosen_target = target;
  }
  if (!chosen_target.run) std::exit(name == nullptr ? 0 : 2);
  if (const char* corpus = std::getenv("FUZZ_CORPUS")) {
    // libFuzzer runs every seed before it mutates one, and some targets take a second a run.
    constexpr size_t kMostSeeds = 100;
    const std::vector<std::string> seeds = chosen_target.seeds();
    for (size_t at = 0; at < seeds.size(); at += 1 + seeds.size() / kMostSeeds) {
      std::ofstream(corpus + ("/seed-" + std::to_string(at)), std::ios::binary) << seeds[at];
    }
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen_target.run(std::string(data, data + size));
  return 0;
}
