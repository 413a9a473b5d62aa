// The simulator's own physics for each kind of device, and the random updates that it sends to one.
//
// These are written apart from devices::Kind and math::Follow on purpose: they check those two, and
// a mistake that both sides shared would pass. device_audit.cc has one class for each kind, and
// does not compile if a case of the `device` oneof has none.

#ifndef EVENKEEL_FAULTS_AUDITS_DEVICE_AUDIT_H_
#define EVENKEEL_FAULTS_AUDITS_DEVICE_AUDIT_H_

#include <optional>
#include <span>
#include <string_view>

#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"
#include "solver/random.h"

namespace evenkeel::faults {

// In each method, `agent` holds a device of the audit's kind, and `device` is its model.
class DeviceAudit {
 public:
  // ---- Physics. These have no defaults, so that no kind passes by omission. ----

  // Whether the plan `x`, with periods of `hours`, keeps the hard rules that tie the periods
  // together. Limits within a period are checked by CanFollow, and goals may be missed.
  virtual bool KeepsCoupling(const math::Device& device, double hours,
                             std::span<const double> x) const = 0;

  // The state after the device has followed `x` for `hours`. None if it carries no state forward.
  virtual std::optional<double> NextState(const v1::Agent& agent, const math::Device& device,
                                          double hours, double x) const = 0;

  // The same state, as the agent has stored it in InputsRecord.changes.
  virtual double StoredState(const v1::Agent& changes) const = 0;

  // What the plan costs beyond the sum of its periods' costs. Default: nothing. An omission here
  // cannot pass, since the cluster's objective would then differ from the audit's.
  virtual double CouplingCost(const math::Device& device, std::span<const double> x) const;

  // ---- Random updates. They may break a rule, but must not make the problem unbounded. ----

  // Writes a random measurement, or another change of state, into `change`. Default: writes nothing
  // and draws no random number, and a series is updated instead.
  virtual void DrawState(const v1::Agent& agent, int periods, math::Random& random,
                         v1::Agent& change) const;

  // The range of factors by which an update may scale the series at `field`, a path below the
  // device. None if it must be left alone. Default: from 0.6 to 1.3.
  virtual std::optional<math::Interval> SeriesFactors(const v1::Agent& agent,
                                                      std::string_view field) const;

 protected:
  // Audits are statics that are never deleted.
  ~DeviceAudit() = default;
};

// The audit for the agent's kind of device. An agent without one counts as having no state.
const DeviceAudit& AuditOf(const v1::Agent& agent);

// Whether the agent's device can follow `x`, which has one value for each of its curves.
bool CanFollow(const v1::Agent& agent, const math::Device& device, const math::Market& market,
               std::span<const double> x);

// The true cost of a plan that the device can follow.
double CostOf(const v1::Agent& agent, const math::Device& device, const math::Market& market,
              std::span<const double> x);

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_DEVICE_AUDIT_H_
