// Faults of the network, as nftables rules in the network namespace of each container.

#ifndef EVENKEEL_FAULTS_CHAOS_FIREWALL_H_
#define EVENKEEL_FAULTS_CHAOS_FIREWALL_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "faults/chaos/testbed.h"

namespace evenkeel::chaos {

// What `receiver` is to drop of the packets that arrive, as commands for nft. `addresses` has each
// subject's IPv4 address, or nothing while it is down. No other sender is affected, so the audits
// still reach the coordinator.
std::string DropRules(const FaultList& faults, const std::vector<Subject>& subjects,
                      const std::vector<std::string>& addresses, size_t receiver);

class Firewall {
 public:
  // Says what is missing if this machine cannot set rules. It sets none.
  static absl::Status CheckTools();

  // Brings the rules of every running subject up to date. It refuses a process that shares this
  // program's network.
  absl::Status Apply(const FaultList& faults, const std::vector<Subject>& subjects,
                     const std::vector<std::string>& addresses);
  // A new life has a new namespace, without rules.
  void Forget(const std::string& subject) { rules_.erase(subject); }

 private:
  std::map<std::string, std::string> rules_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_FIREWALL_H_
