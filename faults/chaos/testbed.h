// The interface to the cluster that `chaos` injects faults into. It has two implementations: real
// processes, and real containers.

#ifndef EVENKEEL_FAULTS_CHAOS_TESTBED_H_
#define EVENKEEL_FAULTS_CHAOS_TESTBED_H_

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/layout.h"
#include "evenkeel/v1/faults.pb.h"
#include "faults/chaos/process_handle.h"
#include "faults/chaos/rotating_log.h"
#include "runtime/net/address.h"
#include "runtime/net/tls.h"

namespace evenkeel::chaos {

// One process of the cluster, across its restarts.
struct TestbedNode {
  std::string name;
  // It is empty for the coordinator.
  std::vector<std::string> agents;
  std::filesystem::path store;
  // It is nullopt while the process is meant to be down.
  std::optional<ProcessHandle> process;
  int starts = 0;
  bool paused = false;
  // It is true from a lose_store fault until the node is seen with an intact store again.
  bool store_lost = false;
};

using FaultList = std::vector<const v1::Fault*>;

// Whether the fault hits the process with these agents. No agents means the coordinator.
bool Targets(const v1::Fault& fault, const std::vector<std::string>& agents);

// Returns the path of the named pipe to which an agent process writes its setpoints.
std::filesystem::path SetpointPipe(const std::filesystem::path& folder, const std::string& name);

struct TestbedOptions {
  // The absolute path of a private folder for all the testbed's files.
  std::filesystem::path folder;
  // Receives what the processes log. It must outlive the testbed.
  RotatingLog* log = nullptr;
  // These two apply only to containers.
  std::string image;
  bool network_faults = false;
};

class Testbed {
 public:
  virtual ~Testbed() = default;

  // The coordinator comes first, and then the hosts of the layout.
  std::vector<TestbedNode>& nodes() { return nodes_; }
  const net::Security& security() const { return security_; }
  // The coordinator's address as of its last start.
  virtual net::Address coordinator() const = 0;

  // Starts these nodes, and sets their `process`. Returns Aborted if one starts and then ends by
  // itself.
  virtual absl::Status Start(const std::vector<size_t>& indices) = 0;
  // Makes the node listen at another address when it next starts.
  virtual void Move(size_t /*index*/) {}
  // Puts exactly these network faults in force. Call it again after Start.
  virtual absl::Status Disrupt(const FaultList& /*faults*/) { return absl::OkStatus(); }
  // Returns why a process ended by itself.
  virtual std::string ExitReason(size_t index) = 0;
  // Completes the log, ends the processes, and removes all that is not in the folder. It must be
  // called even after an error.
  virtual absl::Status Close() = 0;

 protected:
  explicit Testbed(const launch::Layout& layout);

  void set_security(net::Security security) { security_ = std::move(security); }

 private:
  std::vector<TestbedNode> nodes_;
  net::Security security_;
};

// Neither function starts a process. The layout's roster may lack the agents that are to join
// later.
absl::StatusOr<std::unique_ptr<Testbed>> MakeProcessTestbed(const launch::Layout& layout,
                                                            const TestbedOptions& options);
absl::StatusOr<std::unique_ptr<Testbed>> MakeContainerTestbed(const problems::Input& input,
                                                              const launch::Layout& layout,
                                                              const TestbedOptions& options);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TESTBED_H_
