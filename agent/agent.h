// The state machine of one agent in an allocation cluster. Start here to read agent/. Code outside
// this folder creates an agent through make_agent.h.
//
// An agent speaks for one device. Its holding is its share of the pool, and its setpoint is what
// the device is to do with that share. The Agent class only routes events to its parts:
//
//   membership/   its phase, its connection to the coordinator, its lease and its reports
//   horizon/      which period is the current one
//   inputs/       what is known of the device: its file, updates and measurements
//   device/       the device's model for the current horizon, and its setpoints
//   neighbours/   when to start a trade or a clearing, and keeping the two apart
//   trading/      trades, which move amounts along a short path of neighbours
//   clearing/     clearings, which find the optimum over a spanning tree of the whole cluster
//   ledger/       the holding, and the transfers that change it. Every trade and every clearing is
//                 paid in ledger/payment.h
//
// No part knows the Agent, so none can call back into it. A part returns what happened, and the
// Agent acts on that after the call has returned.
//
// Two more folders stand beside this class. team/ has the agent of a cluster without a ledger, and
// service/ runs either kind of agent in a process, with gRPC and a store.

#ifndef EVENKEEL_AGENT_AGENT_H_
#define EVENKEEL_AGENT_AGENT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "agent/device/device_model.h"
#include "agent/device/setpoint_publisher.h"
#include "agent/horizon/horizon_clock.h"
#include "agent/ledger/ledger.h"
#include "agent/make_agent.h"
#include "agent/membership/coordinator_connection.h"
#include "agent/membership/identity.h"
#include "agent/membership/lease.h"
#include "agent/membership/lifecycle.h"
#include "agent/membership/reporter.h"
#include "agent/neighbours/context.h"
#include "solver/random.h"

namespace evenkeel::agent {

class Agent final : public AgentMachine {
 public:
  Agent(AgentOptions options, const runtime::Records& records, runtime::Time now);
  // The parts refer to each other.
  Agent(const Agent&) = delete;
  Agent& operator=(const Agent&) = delete;

  const std::string& name() const override { return identity_.name; }
  v1::Envelope HeaderToCoordinator() const override { return identity_.Header(); }
  const v1::Terms& terms() const override { return ledger_.terms(); }
  int64_t first_period() const override { return ledger_.first_period(); }
  Phase phase() const { return lifecycle_.phase(); }

  // The four events. Each ends with CheckInvariants.
  void Receive(const v1::Envelope& envelope, runtime::Time now) override;
  void Disconnected(const std::string& from, uint64_t session, runtime::Time now) override;
  absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request,
                                            runtime::Time now) override;
  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override;

  // Aborts if the parts contradict each other. It takes constant time, and no message, file or
  // store can make it fail.
  void CheckInvariants() const;

 private:
  // Messages. Each of these may change the phase.
  void ReceiveFromNeighbour(const v1::Envelope& envelope, runtime::Time now);
  void FollowDirective(const v1::Directive& directive, runtime::Time now);
  void AdoptAssignment(const v1::Directive& directive, runtime::Time now);
  void TakeForwardedUpdate(const v1::Directive& directive, runtime::Time now);
  absl::StatusOr<v1::UpdateResponse> TakeUpdate(const v1::UpdateRequest& request,
                                                runtime::Time now);

  // Time. Each of these may change the phase too, since a new horizon needs a new model.
  //
  // Does what the passing of time asks for, and returns when to call again.
  runtime::Time KeepTime(runtime::Time now);
  // Moves the horizon's start to the clock's period, and at least to the period `least`.
  void MoveHorizon(int64_t least, runtime::Time now);
  // Brings the device up to date with its inputs. Where that succeeds, the phase stays, and so does
  // any trade or clearing under way.
  void RemodelDevice(runtime::Time now);

  // The transitions of membership/lifecycle.h. Only these three change the phase.
  //
  // Enters the phase that the assignment and the device call for, with new parts.
  void EnterAssignedPhase(runtime::Time now);
  void AnswerRecall();
  void ApplyAgain(const std::string& why);

  // Whether the coordinator that was heard last keeps the ledger of the agent's assignment.
  bool CoordinatorHasOurLedger() const;
  // When the device's last measurement becomes too old to plan with.
  runtime::Time StaleAt() const;
  // When a setpoint stops being valid, whatever the horizon does.
  runtime::Time SetpointExpiry() const;
  // The x that the device has been told to keep to, from the current period on.
  std::vector<double> FollowedPlan() const;
  void PublishSetpoint(runtime::Time now, std::vector<runtime::Publication>& setpoints);
  void Log(runtime::Level level, std::string text);

  math::Random random_;
  AgentIdentity identity_;
  // The waits of the last assignment's terms. They stay while the agent applies again.
  runtime::Timing timing_;
  Ledger ledger_;
  DeviceModel model_;
  CoordinatorConnection coordinator_;
  Lease lease_;
  HorizonClock clock_;
  SetpointPublisher publisher_;
  WorkCounts work_;
  // After the members that the parts of its phases refer to.
  Lifecycle lifecycle_;
  Reporter reporter_;

  // Effects that wait for the next Advance.
  std::vector<runtime::LogLine> log_;
  absl::Status fatal_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_AGENT_H_
