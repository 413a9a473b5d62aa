// The coordinator's state machine. It admits agents, keeps the topology, issues the total and
// certifies the agents' plan. It computes no plan and relays no trade.
//
// Agents send it reports, each with their whole state, and it answers with directives. The roster
// is its input: the settings and the agents' names. It has two implementations, whose protocols
// differ: allocation_coordinator.h for a cluster with a ledger, and team/team_coordinator.h for one
// without.

#ifndef EVENKEEL_COORDINATOR_COORDINATOR_H_
#define EVENKEEL_COORDINATOR_COORDINATOR_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/control.pb.h"
#include "evenkeel/v1/update.pb.h"
#include "problems/input.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// After a call that changes it, call Host::Touch and Host::Run. The change is durable only once the
// host has committed it.
class Coordinator : public runtime::Machine {
 public:
  // Makes the coordinator for the roster's kind of problem, and resumes from `records`.
  // `roster` is read as Reading::kRoster; devices in it serve only to choose the quantum.
  // `entropy` must differ for each start. InvalidArgument if the roster does not fit the stored
  // ledger, and DataLoss if the records are damaged. `wall` is what the wall clock shows at `now`.
  static absl::StatusOr<std::unique_ptr<Coordinator>> Make(const problems::Input& roster,
                                                           const runtime::Records& records,
                                                           uint64_t entropy, runtime::Time now,
                                                           runtime::WallTime wall = {});

  // Takes time in proportion to the size of the cluster.
  virtual v1::ClusterStatus Status(runtime::Time now) const = 0;
  // Frees the holdings of agents that are gone for good. NotFound for an unknown agent, and
  // FailedPrecondition for one that is plainly still running. After an error nobody is released.
  virtual absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request,
                                                      runtime::Time now) = 0;
  // Tells the agents to start no more work, or to go on. A pause is not stored.
  virtual void Pause(bool paused) = 0;
  // Lets it do long computations on threads of its own. A seed then does not repeat a run.
  virtual void UseThreads() {}

  // Applies a request with a `total`. After an error nothing has changed.
  virtual absl::StatusOr<v1::UpdateResponse> SetTotal(const v1::UpdateRequest& /*request*/,
                                                      runtime::Time /*now*/) {
    return TakesNoUpdates();
  }
  // Passes a request with an `agent` on to that agent, and keeps nothing of it. `done` is called
  // once, from this or a later call to the machine, unless that is destroyed first. It gets the
  // agent's answer, which is durable by then; NotFound for an unknown agent; Unavailable if nothing
  // was sent; or DeadlineExceeded if no answer came within four heartbeats.
  using Answered = std::function<void(const absl::StatusOr<v1::UpdateResponse>&)>;
  virtual void Forward(const v1::UpdateRequest& /*request*/, const Answered& done,
                       runtime::Time /*now*/) {
    done(TakesNoUpdates());
  }

 private:
  static absl::Status TakesNoUpdates() {
    return absl::FailedPreconditionError("only a cluster of `problem: allocation` takes updates");
  }
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_COORDINATOR_H_
