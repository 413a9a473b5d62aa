// Injects network faults between containers, as nftables rules in each container's network
// namespace.

#ifndef EVENKEEL_FAULTS_CHAOS_FIREWALL_H_
#define EVENKEEL_FAULTS_CHAOS_FIREWALL_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "faults/chaos/testbed.h"

namespace evenkeel::chaos {

// Returns the nft commands that make node `receiver` drop the packets that the faults affect.
// `addresses` has each node's IPv4 address, or an empty string while it is down. Packets from any
// other sender pass, so the audits still reach the coordinator.
std::string DropRules(const FaultList& faults, const std::vector<TestbedNode>& nodes,
                      const std::vector<std::string>& addresses, size_t receiver);

class Firewall {
 public:
  // Checks that this machine has the tools to set rules, and otherwise says what is missing.
  static absl::Status CheckTools();

  // Brings the rules of every running node up to date. It refuses a process that shares this
  // program's network namespace, so that the machine's own firewall is never changed.
  absl::Status Apply(const FaultList& faults, const std::vector<TestbedNode>& nodes,
                     const std::vector<std::string>& addresses);
  // Call it when a container has restarted, since its new namespace has no rules.
  void Forget(const std::string& node) { rules_.erase(node); }

 private:
  // The rules that are in force, by the node's name.
  std::map<std::string, std::string> rules_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_FIREWALL_H_
