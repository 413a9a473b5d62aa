// What each kind of device needs of a horizon that moves: which of its fields are its state, how a
// setpoint changes that, and what gives way where its data admit no plan.

#ifndef EVENKEEL_AGENT_INPUTS_ENTRY_H_
#define EVENKEEL_AGENT_INPUTS_ENTRY_H_

#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"

namespace evenkeel::agent {

// Whether the device's plan starts from a state that can be measured.
bool HasState(const v1::Agent& entry);
// Whether `change` gives such a state.
bool IsMeasurement(const v1::Agent& change);

// Sets the state in `changes` to what it is after x has held for that share of a period. `entry`
// and `market` are of that one period.
void SetStateAfter(const v1::Agent& entry, const math::Market& market, double x, double share,
                   v1::Agent& changes);

// Null unless the entry has a cost.
v1::Cost* CostIn(v1::Agent& entry);
bool HasCost(const v1::Agent& entry);

// What a series means where it is left out.
const v1::Series& SeriesLeftOut(const std::string& path);

// Makes the least change to an entry that time has made impossible, and says which in `mended`. The
// error is that of MakeDevice, where no such change helps.
absl::Status Mend(const math::Market& market, v1::Agent& entry, std::string& mended);

// Replaces the device by one that can only keep to the fallback.
void PinToFallback(v1::Agent& entry);

// Moves a generator's `initial` as little as lets its ramps reach its limits. False if nothing
// does.
bool MendRamps(const math::Market& market, v1::Agent& entry);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_ENTRY_H_
