// Helpers for reading v1::Terms: the settings that all members of a cluster must share, such as the
// quantum, the number of periods and the method. The coordinator hands them to the agents.

#ifndef EVENKEEL_RUNTIME_MACHINE_TERMS_H_
#define EVENKEEL_RUNTIME_MACHINE_TERMS_H_

#include <cmath>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/device.h"
#include "solver/allocation/solve.h"

namespace evenkeel::runtime {

// The shape of every holding, transfer and total under these terms.
inline Shape ShapeOf(const v1::Terms& terms) { return {.pools = 1, .periods = terms.periods()}; }

// Whether the total is an upper limit, rather than an amount to be met exactly.
inline bool IsCapped(const v1::Terms& terms) { return terms.sense() == v1::SENSE_AT_MOST; }
// Whether silent agents are released automatically. Setpoints must then expire: see Timing::lease.
inline bool HasLeases(const v1::Terms& terms) { return terms.release_after() > 0; }
// A method that this version does not know counts as "auto".
inline math::Method MethodOf(const v1::Terms& terms) {
  return math::MethodNamed(terms.method()).value_or(math::Method::kAuto);
}
// Whether agents reach the optimum by trading with neighbours. Under "auto" they do not, since a
// clearing moves the amounts straight to the optimum. Under the other methods a clearing only finds
// the price, and moves the amounts that do not fit their holders' limits.
inline bool TradesToOptimum(const v1::Terms& terms) {
  return MethodOf(terms) != math::Method::kAuto;
}
// Whether trades follow random paths of agents, as in random coordinate descent.
inline bool TradesAlongPaths(const v1::Terms& terms) {
  return MethodOf(terms) == math::Method::kRcd;
}
// Whether the horizon moves on as time passes.
inline bool Rolls(const v1::Terms& terms) { return terms.has_calendar(); }

inline math::Market MarketOf(const v1::Terms& terms) {
  return {.periods = terms.periods(),
          .period_hours = terms.period_hours(),
          .sense = IsCapped(terms) ? math::Sense::kAtMost : math::Sense::kEqual,
          .tolerance = terms.tolerance()};
}

// Whether terms that came from a message or a store are safe to compute with.
inline bool ValidTerms(const v1::Terms& terms) {
  constexpr double kMostSeconds = 1e9;
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  return positive(terms.quantum()) && terms.periods() > 0 && positive(terms.period_hours()) &&
         terms.tolerance() >= 0 && terms.tau() >= 2 && terms.release_after() >= 0 &&
         terms.release_after() <= kMostSeconds && terms.heartbeat() > 0 &&
         terms.heartbeat() <= kMostSeconds && (!Rolls(terms) || positive(terms.calendar().speed()));
}

// Whether a holding means the same under both terms, so that a ledger can be carried over from one
// to the other.
inline bool SameLedgerTerms(const v1::Terms& a, const v1::Terms& b) {
  return a.quantum() == b.quantum() && a.periods() == b.periods() && a.sense() == b.sense();
}

inline bool SameTerms(const v1::Terms& a, const v1::Terms& b) {
  return a.SerializeAsString() == b.SerializeAsString();
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_TERMS_H_
