// Tracks whether an agent may rely on its stored holding, and until when.
//
// The coordinator may release an agent that it does not hear, and give its holding to others. Two
// rules keep the agent from using that holding too:
//
//   - After a start, it publishes nothing and sends no amounts until it is vouched for, which means
//     that someone has shown that it is still a member. Under `sense: equal`, where no cap is at
//     stake, it vouches for itself if it has heard nobody within the silence time-out.
//   - Under `release_after`, its setpoint is valid only for a time after the coordinator last heard
//     it. That time is its lease, and it ends well before the coordinator may release the agent.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_LEASE_H_
#define EVENKEEL_AGENT_MEMBERSHIP_LEASE_H_

#include "agent/ledger/ledger.h"
#include "runtime/machine/time.h"

namespace evenkeel::agent {

class Lease {
 public:
  // From `alone_at` on, an agent that has heard nobody may vouch for itself. `ledger` supplies the
  // terms, and must outlive the lease.
  Lease(const Ledger& ledger, runtime::Time alone_at) : ledger_(ledger), alone_at_(alone_at) {}

  bool vouched() const { return vouched_; }
  // For what a new assignment or a neighbour shows. Neither renews the lease.
  void set_vouched(bool vouched) { vouched_ = vouched; }
  // The coordinator counted the agent as a member at some time after `heard_since`.
  void Renew(runtime::Time heard_since);
  // The membership has ended.
  void Revoke();

  // When the agent stops waiting for someone to vouch for it. Never if it does not wait, or if the
  // pool has a cap, which a holding that is used twice would break.
  runtime::Time VouchesAloneAt() const;
  // Vouches for the agent if that time has come, and returns whether it did so in this call.
  bool VouchIfAlone(runtime::Time now);

  // When the lease runs out. Never under terms without leases.
  runtime::Time End() const;
  // Whether a new ledger may take the agent's word for what it holds.
  bool MayHandOver() const;

 private:
  const Ledger& ledger_;
  const runtime::Time alone_at_;
  bool vouched_ = false;
  runtime::Time start_ = runtime::kLongAgo;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_LEASE_H_
