// Reads what the members of a cluster have agreed on.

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

inline bool IsCapped(const v1::Terms& terms) { return terms.sense() == v1::SENSE_AT_MOST; }
inline bool HasLeases(const v1::Terms& terms) { return terms.release_after() > 0; }
inline math::Method MethodOf(const v1::Terms& terms) {
  return math::MethodNamed(terms.method()).value_or(math::Method::kAuto);
}
// Under "auto" a clearing pays the optimum. Otherwise it only finds the price and places misfits.
inline bool TradesToOptimum(const v1::Terms& terms) {
  return MethodOf(terms) != math::Method::kAuto;
}
inline bool TradesAlongPaths(const v1::Terms& terms) {
  return MethodOf(terms) == math::Method::kRcd;
}
inline bool Rolls(const v1::Terms& terms) { return terms.has_calendar(); }

inline math::Market MarketOf(const v1::Terms& terms) {
  return {.periods = terms.periods(),
          .period_hours = terms.period_hours(),
          .sense = IsCapped(terms) ? math::Sense::kAtMost : math::Sense::kEqual,
          .tolerance = terms.tolerance()};
}

inline bool ValidTerms(const v1::Terms& terms) {
  constexpr double kMostSeconds = 1e9;
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  return positive(terms.quantum()) && terms.periods() > 0 && positive(terms.period_hours()) &&
         terms.tolerance() >= 0 && terms.tau() >= 2 && terms.release_after() >= 0 &&
         terms.release_after() <= kMostSeconds && terms.heartbeat() > 0 &&
         terms.heartbeat() <= kMostSeconds && (!Rolls(terms) || positive(terms.calendar().speed()));
}

// Whether amounts and holdings mean the same under both.
inline bool SameLedgerTerms(const v1::Terms& a, const v1::Terms& b) {
  return a.quantum() == b.quantum() && a.periods() == b.periods() && a.sense() == b.sense();
}

inline bool SameTerms(const v1::Terms& a, const v1::Terms& b) {
  return a.SerializeAsString() == b.SerializeAsString();
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_TERMS_H_
