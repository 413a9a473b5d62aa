// Describes messages and setpoints in one line each, for the trace of `simulate --verbose`.

#ifndef EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_
#define EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_

#include <string>

#include "runtime/machine/machine.h"

namespace evenkeel::sim {

// Returns an agent's name as it is, and "(coordinator)" for the coordinator's empty one.
std::string PartyName(const std::string& name);

// Amounts are shown in the pool's unit. Returns an empty string for an envelope with nothing worth
// tracing, such as a heartbeat.
std::string Describe(const v1::Envelope& envelope, double quantum);
std::string Describe(const v1::Setpoint& setpoint);

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_
