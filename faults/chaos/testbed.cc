#include "faults/chaos/testbed.h"

#include <algorithm>

#include "deploy/launch/stores.h"

namespace evenkeel::chaos {

bool Targets(const v1::Fault& fault, const std::vector<std::string>& agents) {
  if (agents.empty()) return fault.coordinator();
  return std::ranges::find_first_of(agents, fault.agents()) != agents.end();
}

std::filesystem::path SetpointPipe(const std::filesystem::path& folder, const std::string& name) {
  return folder / "pipes" / name;
}

Testbed::Testbed(const launch::Layout& layout) {
  nodes_.push_back({.name = launch::kCoordinatorNode});
  for (const launch::HostLayout& host : layout.hosts) nodes_.push_back({host.name, host.agents});
}

}  // namespace evenkeel::chaos
