// Tells an agent which period is the current one.
//
// The horizon is the run of periods that the cluster plans for. Where it rolls, its first period is
// the current one, and it moves on as time passes. The cluster's clock counts periods, and a
// reading of it is called a moment. This class decides whose readings the agent trusts. It only
// says where the horizon should be: the Agent moves the ledger and the device there.

#ifndef EVENKEEL_AGENT_HORIZON_HORIZON_CLOCK_H_
#define EVENKEEL_AGENT_HORIZON_HORIZON_CLOCK_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "agent/ledger/ledger.h"
#include "evenkeel/v1/protocol.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/cluster_clock.h"
#include "runtime/machine/time.h"

namespace evenkeel::agent {

class HorizonClock {
 public:
  // `wall` is what the wall clock shows at `now`. From `alone_at` on, an agent that has heard
  // nobody may reckon the time by itself. `ledger` supplies the terms and the horizon's present
  // start, and must outlive the clock.
  HorizonClock(const Ledger& ledger, runtime::WallTime wall, runtime::Time now,
               runtime::Time alone_at)
      : ledger_(ledger), alone_at_(alone_at), reading_(wall, now) {}

  // Whether the agent knows the current period. On a fixed horizon it always does.
  bool known() const;
  // Both are empty on a fixed horizon, and until the time is known. The mark is what to store, so
  // that a restarted agent can tell how long it was down.
  std::optional<double> Moment(runtime::Time now) const;
  std::optional<v1::ClockMark> Mark(runtime::Time now) const;
  const runtime::ClusterClock& reading() const { return reading_; }

  // Takes the length of a period from the ledger's terms.
  void FollowTerms(runtime::Time now);
  // Takes the reading of the coordinator of the agent's ledger, which was made after `since`.
  void HearCoordinator(const v1::Directive& directive, runtime::Time since, runtime::Time now);
  // Takes a neighbour's reading, if the agent has none or lags by more than `slack`. Returns false
  // if the message's moment or first period is malformed.
  bool HearNeighbour(const v1::PeerMessage& message, runtime::Duration slack, runtime::Time now);
  // An agent that has not been told the time since it started goes on from its stored mark, unless
  // the pool has a cap. While it is too early for that, returns the time to wait for.
  std::optional<runtime::Time> ResumeIfAlone(runtime::Time now);

  // Where the horizon should start, given that the period `least` is known to have begun. A clock
  // that lags behind that period, or behind the horizon, is put forward.
  int64_t CurrentPeriod(int64_t least, runtime::Time now);
  // When the horizon is next due to move.
  runtime::Time NextPeriodAt() const;
  // For how many periods a device keeps to a setpoint of `planned` periods that is valid until
  // `expiry`. That is the current period, and each later one that is known to end in time.
  size_t PeriodsFollowed(size_t planned, runtime::Time expiry) const;

 private:
  bool rolls() const;
  // When the period with that index in the horizon begins.
  runtime::Time PeriodBegins(size_t index) const;

  const Ledger& ledger_;
  const runtime::Time alone_at_;
  runtime::ClusterClock reading_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_HORIZON_HORIZON_CLOCK_H_
