// Adds up the members' reports, and judges the plan that they make.

#ifndef EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_
#define EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_

#include <span>
#include <string>
#include <vector>

#include "coordinator/inputs/schedule.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"
#include "coordinator/membership/membership.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::coordinator {

// What the coordinator knows at one instant.
struct View {
  const ClusterConfig& config;
  const Books& books;
  const Attendance& attendance;
  const Membership& membership;
  const Schedule& schedule;
  runtime::Time now;

  bool OutOfSteps() const {
    return config.max_steps && attendance.counts().steps() >= *config.max_steps;
  }
};

class Certifier {
 public:
  explicit Certifier(const View& view);

  // Without traffic and time.
  v1::Result Judge() const;
  // Whether trades have closed the gap, so that they may stop for the plan to be certified. It
  // holds for reports of different instants, since each agent's part of the gap is its own.
  bool Converged() const;

  // No member is in a trade or a clearing, and nothing is in flight.
  bool quiet() const { return quiet_; }
  // The total, less the reserve and the reported holdings.
  const runtime::Quanta& in_flight() const { return in_flight_; }
  // Whether all members are at rest, and their running devices use no more than the total.
  bool UnderCap() const;

 private:
  void Count(const v1::Report& report);
  // Why these reports cannot prove anything. Empty if they can.
  std::string Doubt() const;
  void Conclude(const math::Certificate& certificate, v1::Result& result) const;
  // After a clearing of coupled periods.
  void ConcludeByProof(std::span<const double> total, v1::Result& result) const;

  const View& view_;
  const v1::Terms& terms_;
  std::vector<const Member*> members_;
  math::PlanSums sums_;
  std::vector<double> running_;
  runtime::Quanta in_flight_;
  // The agents' parts of the gap.
  double regret_ = 0;
  // The clearing that all have come from. None if they differ.
  const v1::Finding* finding_ = nullptr;
  size_t planned_ = 0;
  size_t agreeing_ = 0;
  bool quiet_ = true;
  bool current_ = true;
  bool unsettled_ = false;
  bool waiting_ = false;
  bool all_stalled_ = true;
  bool all_paused_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_STATUS_CERTIFIER_H_
