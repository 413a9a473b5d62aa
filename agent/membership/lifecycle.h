// The phases of an agent, and the parts that exist only in some of them.
//
// The transitions, which agent.cc makes, are:
//
//   From                Event                                             To
//   ------------------  ------------------------------------------------  ------------------
//   (start)             its store has no assignment, or is damaged        kApplying
//   (start)             its store has an assignment                       the assigned phase
//   any                 it adopts an assignment                           the assigned phase
//   any but kApplying   its inputs change, or the horizon moves           the assigned phase
//   kTrading            a coordinator that lost its store recalls it      kRecalled
//   any                 the coordinator has released or replaced it       kApplying
//   kTrading            a neighbour shows that its store is an old copy   kApplying
//   any but kApplying   it is recalled, but Lease::MayHandOver is false   kApplying
//
// The assigned phase is the first of these that holds:
//
//   kRebuilding   the assignment is not active
//   kUnfit        the device does not fit the assignment's terms
//   kRecalled     the ledger has been recalled
//   kTrading      otherwise
//
// An agent that is trading keeps its parts through a change of inputs, horizon, grant or edges.
// Whether it has been vouched for (lease.h) and knows the time (horizon/horizon_clock.h) is not a
// phase: after a restart it has to learn both again, in whichever phase it is.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_LIFECYCLE_H_
#define EVENKEEL_AGENT_MEMBERSHIP_LIFECYCLE_H_

#include <string>
#include <variant>

#include "agent/device/quantised_device.h"
#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "agent/membership/identity.h"
#include "agent/neighbours/context.h"
#include "agent/neighbours/scheduler.h"
#include "solver/random.h"

namespace evenkeel::agent {

enum class Phase {
  // It has no assignment, and its reports ask the coordinator for one.
  kApplying,
  // It has lost its store, and waits while the coordinator works out what it held.
  kRebuilding,
  // It is a member, but its device does not fit the terms. It has no setpoint, and reports why.
  kUnfit,
  // It trades and clears with its neighbours, and publishes setpoints.
  kTrading,
  // It has stopped trading, so that a new ledger can take over its holding. Its setpoint stands.
  kRecalled,
};

// What an agent has only while it trades.
struct TradingParts {
  // The members of the agent that these parts use. They must outlive the parts.
  struct Uses {
    const AgentIdentity& identity;
    Ledger& ledger;
    math::Random& random;
    WorkCounts& work;
  };

  TradingParts(QuantisedDevice modelled, const Uses& uses);

  QuantisedDevice device;
  Links links;
  Scheduler scheduler;
};

// Owns the current phase's parts. Entering a phase destroys those of the last one, so the trading
// parts can be changed only through a Borrowed, and no phase can be entered while one exists. A
// call into a part therefore cannot destroy that part, or its caller.
class Lifecycle {
 public:
  // Access to the trading parts for one scope. It is false in any other phase.
  class Borrowed {
   public:
    Borrowed(const Borrowed&) = delete;
    Borrowed& operator=(const Borrowed&) = delete;
    ~Borrowed() { --owner_.borrowers_; }

    explicit operator bool() const { return parts_ != nullptr; }
    TradingParts* operator->() const { return parts_; }

   private:
    friend class Lifecycle;
    explicit Borrowed(Lifecycle& owner)
        : owner_(owner), parts_(std::get_if<TradingParts>(&owner.state_)) {
      ++owner_.borrowers_;
    }

    Lifecycle& owner_;
    TradingParts* parts_;
  };

  Phase phase() const { return static_cast<Phase>(state_.index()); }
  // Null unless the phase is kTrading or kRecalled.
  const QuantisedDevice* device() const;
  // Null unless the phase is kTrading.
  const TradingParts* trading() const { return std::get_if<TradingParts>(&state_); }
  Borrowed Borrow() { return Borrowed(*this); }
  // Why the phase is kUnfit. Empty in any other.
  std::string trouble() const;

  // Each of these aborts while a Borrowed exists.
  void EnterApplying();
  void EnterRebuilding();
  void EnterUnfit(std::string trouble);
  void EnterTrading(QuantisedDevice device, const TradingParts::Uses& uses);
  void EnterRecalled(QuantisedDevice device);
  // Keeps the phase, which must have a device, and its other parts.
  void ReplaceDevice(QuantisedDevice device);

 private:
  struct Applying {};
  struct Rebuilding {};
  struct Unfit {
    std::string trouble;
  };
  struct Recalled {
    QuantisedDevice device;
  };

  template <typename State, typename... Arguments>
  void Enter(Arguments&&... arguments);

  // The alternatives are in the order of Phase.
  std::variant<Applying, Rebuilding, Unfit, TradingParts, Recalled> state_;
  int borrowers_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_LIFECYCLE_H_
