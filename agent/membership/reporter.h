// Writes an agent's reports to the coordinator. A report holds all that the coordinator needs to
// know of the agent, so a lost one is simply made good by the next. One goes out every heartbeat,
// and sooner when something has changed.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_REPORTER_H_
#define EVENKEEL_AGENT_MEMBERSHIP_REPORTER_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "agent/device/device_model.h"
#include "agent/device/setpoint_publisher.h"
#include "agent/horizon/horizon_clock.h"
#include "agent/ledger/ledger.h"
#include "agent/membership/coordinator_connection.h"
#include "agent/membership/identity.h"
#include "agent/membership/lease.h"
#include "agent/membership/lifecycle.h"
#include "agent/neighbours/context.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/machine.h"

namespace evenkeel::agent {

class Reporter {
 public:
  // The parts of the agent that a report describes. They must outlive the reporter.
  struct Sources {
    const AgentIdentity& identity;
    const Ledger& ledger;
    const Lifecycle& lifecycle;
    const Lease& lease;
    const HorizonClock& clock;
    const DeviceModel& model;
    const SetpointPublisher& publisher;
    const WorkCounts& work;
  };

  explicit Reporter(const Sources& sources) : agent_(sources) {}

  // Tells `coordinator` of any change since the last report, and appends a report if one is due.
  void ReportIfDue(CoordinatorConnection& coordinator, const runtime::Timing& timing,
                   runtime::Time now, std::vector<runtime::Outgoing>& sends);
  // Adds a message of any kind to the traffic that later reports show.
  void CountSent(const v1::Envelope& envelope);

  // A receipt is the answer to an update that the coordinator has forwarded under a ticket. Every
  // report carries it until it is cleared. The ticket is zero while there is none.
  uint64_t receipt_ticket() const { return receipt_.ticket(); }
  void SetReceipt(uint64_t ticket, const absl::StatusOr<v1::UpdateResponse>& response);
  void ClearReceipt() { receipt_.Clear(); }

 private:
  // The facts whose change is worth an early report. They are far cheaper to gather and compare
  // than a whole report.
  struct Summary {
    runtime::Amounts holding;
    int64_t first_period = 0;
    uint64_t revision = 0;
    uint64_t links_revision = 0;
    uint64_t clearing = 0;
    uint64_t oracle_round = 0;
    v1::SetpointState state = v1::SETPOINT_STATE_WAITING;
    bool busy = false;
    bool unsettled = false;
    bool stalled = false;
    bool paused = false;

    bool operator==(const Summary&) const = default;
    // Whether the agent has only taken further steps since `earlier`. Nobody waits for that news.
    bool OnlySteppedSince(const Summary& earlier) const {
      return !paused && !stalled && !unsettled && clearing == earlier.clearing &&
             oracle_round == earlier.oracle_round;
    }
  };

  Summary Summarise(runtime::Time now) const;
  v1::Envelope MakeReport(const Summary& summary, uint64_t coordinator_ledger,
                          runtime::Time now) const;
  // Each of these fills in one part of a report.
  void DescribeLedger(uint64_t coordinator_ledger, v1::Report& report) const;
  void DescribeActivity(const Summary& summary, v1::Report& report) const;
  void DescribePlan(const QuantisedDevice& device, runtime::Time now, v1::Report& report) const;
  void DescribeTrading(const TradingParts& trading, v1::Report& report) const;

  const Sources agent_;
  Summary reported_;
  v1::Report::Receipt receipt_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_REPORTER_H_
