// A cluster that is made to be broken: real processes, or real containers.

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
#include "faults/chaos/journal.h"
#include "faults/chaos/process_handle.h"
#include "runtime/net/address.h"
#include "runtime/net/tls.h"

namespace evenkeel::chaos {

// One process, through all its lives.
struct Subject {
  std::string name;
  // Empty for the coordinator.
  std::vector<std::string> agents;
  std::filesystem::path store;
  // None while it is meant to be down.
  std::optional<ProcessHandle> process;
  int starts = 0;
  bool paused = false;
  // From a lose_store until it is seen with a whole store again.
  bool store_lost = false;
};

using FaultList = std::vector<const v1::Fault*>;

// Whether the fault names the process, or any of its agents.
bool Targets(const v1::Fault& fault, const std::vector<std::string>& agents);

// The named pipe to which an agent process writes its setpoints.
std::filesystem::path SetpointPipe(const std::filesystem::path& folder, const std::string& name);

struct TestbedOptions {
  // A private folder for all its files. It is absolute.
  std::filesystem::path folder;
  // For what the processes log. It must outlive the testbed.
  Journal* log = nullptr;
  // These are for containers.
  std::string image;
  bool network_faults = false;
};

class Testbed {
 public:
  virtual ~Testbed() = default;

  // The coordinator, and then the hosts of the layout.
  std::vector<Subject>& subjects() { return subjects_; }
  const net::Security& security() const { return security_; }
  // As of its last start.
  virtual net::Address coordinator() const = 0;

  // Gives each of these a `process`. Aborted if one starts and then ends by itself.
  virtual absl::Status Start(const std::vector<size_t>& indices) = 0;
  // Its next life will have another address.
  virtual void Move(size_t /*index*/) {}
  // Makes these, and no others, the faults of the network. Call it again after Start.
  virtual absl::Status Disrupt(const FaultList& /*faults*/) { return absl::OkStatus(); }
  // Why a process ended by itself.
  virtual std::string Epitaph(size_t index) = 0;
  // Completes the log, and ends and removes all that is not in the folder. Call it on every path.
  virtual absl::Status Close() = 0;

 protected:
  explicit Testbed(const launch::Layout& layout);

  void set_security(net::Security security) { security_ = std::move(security); }

 private:
  std::vector<Subject> subjects_;
  net::Security security_;
};

// Neither starts a process. The roster of the layout may lack agents that are to join.
absl::StatusOr<std::unique_ptr<Testbed>> MakeProcessTestbed(const launch::Layout& layout,
                                                            const TestbedOptions& options);
absl::StatusOr<std::unique_ptr<Testbed>> MakeContainerTestbed(const problems::Input& input,
                                                              const launch::Layout& layout,
                                                              const TestbedOptions& options);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TESTBED_H_
