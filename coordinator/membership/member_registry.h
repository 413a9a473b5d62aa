// Enters changes of membership in the books: an agent joins, moves, is replaced or leaves. Whether
// such a change is allowed is for the callers to decide.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBER_REGISTRY_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBER_REGISTRY_H_

#include <string>
#include <utility>
#include <vector>

#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/sessions/sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

class MemberRegistry {
 public:
  // All arguments must outlive it.
  MemberRegistry(const ClusterConfig& config, Books& books, std::vector<runtime::LogLine>& log)
      : config_(config), books_(books), log_(log) {}

  // Makes the incumbent of `entry` a member. If the name has a current member, the agent has lost
  // its store: the old incarnation is retired, and the new one becomes its heir.
  void Admit(const std::string& name, const Sessions::Entry& entry);
  // Enters what a current member's report says of its address, fallback, lease and debt.
  void Update(const Member& member, const v1::Report& report);
  // Retires a current member that has no successor, as STATE_RELEASED or STATE_LAPSED.
  void Retire(const Member& member, Member::State state);
  // Stops reserving the fallback of a lapsed agent, whose device has rejoined or is switched off.
  void DropFallback(const std::string& name);
  // An excused agent has been released, and so is not waited for although it is on the roster.
  void SetExcused(const std::string& name, bool excused);

  // Whether a change since the last call may let edges be folded or retired members be settled.
  bool TakeSettlementDue() { return std::exchange(settlement_due_, false); }
  // Whether the current members have changed since the last call.
  bool TakeLayoutDue() { return std::exchange(layout_due_, false); }

 private:
  const ClusterConfig& config_;
  Books& books_;
  std::vector<runtime::LogLine>& log_;
  // Both begin as true, since an earlier process may have left work, or had another topology.
  bool settlement_due_ = true;
  bool layout_due_ = true;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_MEMBER_REGISTRY_H_
