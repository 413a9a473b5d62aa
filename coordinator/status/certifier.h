// Adds up the members' latest reports into one plan, and gathers the evidence from which
// solver/termination.h decides the cluster's status.
//
// Reports are written at different instants. They prove something only if every member's report is
// current, and all of the total is accounted for in their holdings, with no trade under way.

#ifndef EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_
#define EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_

#include <cstddef>
#include <vector>

#include "coordinator/inputs/schedule.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/membership.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/certificate.h"
#include "solver/termination.h"

namespace evenkeel::coordinator {

// What the coordinator knows at one instant.
struct ClusterState {
  const ClusterConfig& config;
  const Books& books;
  const MemberSessions& sessions;
  const Membership& membership;
  const Schedule& schedule;
  runtime::Time now;

  bool OutOfSteps() const {
    return config.max_steps && sessions.counts().steps() >= *config.max_steps;
  }
};

// Reads the reports once, when it is made. `cluster` must outlive it, and nothing that it refers
// to may change meanwhile.
class Certifier {
 public:
  explicit Certifier(const ClusterState& cluster);

  // The plan with its status, reason, bound and notes. The caller adds the counts and the time.
  v1::Result Result() const;
  // Whether trades have closed the gap, so that they may pause for the plan to be certified. This
  // is valid even for reports of different instants, since each agent's part of the gap depends
  // only on its own holding.
  bool Converged() const;

  // Whether no member is in a trade or a clearing, and nothing is in flight.
  bool quiet() const { return quiet_; }
  // The total, less the reserve and the reported holdings.
  const runtime::Amounts& in_flight() const { return in_flight_; }
  // Whether all members are at rest, and their running devices use no more than the total.
  bool UnderCap() const;

 private:
  void AddReport(const v1::Report& report);
  // Adds each member's plan and missed goals, and the notes.
  void ListPlans(v1::Result& result) const;
  // Measures the summed plan against the last clearing. Every member must have reported a plan.
  math::Certificate CertifyPlan(const v1::Result& listed) const;
  math::ReportEvidence GatherDoubts() const;
  // Gathers all but the evidence about the plan.
  math::ClusterEvidence GatherEvidence() const;

  const ClusterState& cluster_;
  const v1::Terms& terms_;
  std::vector<const Member*> members_;
  math::PlanSums sums_;
  // For each period, what is used by the devices that follow their plans.
  std::vector<double> running_;
  runtime::Amounts in_flight_;
  // The sum of the agents' parts of the gap.
  double regret_ = 0;
  // The result of the clearing that all members took part in last. Null if there is no such one.
  const v1::Finding* finding_ = nullptr;
  // How many members have reported a plan, and how many of those name the same clearing.
  size_t planned_ = 0;
  size_t agreeing_ = 0;
  bool quiet_ = true;
  // Whether every member is present, and has reported under its latest assignment.
  bool current_ = true;
  // Whether some member is due to start a clearing.
  bool unsettled_ = false;
  // Whether some device does not follow its plan, or holds less than its minimum.
  bool waiting_ = false;
  bool all_stalled_ = true;
  bool all_paused_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_
