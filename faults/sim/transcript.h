// Messages and setpoints as lines of a trace.

#ifndef EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_
#define EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_

#include <string>

#include "runtime/machine/machine.h"

namespace evenkeel::sim {

std::string PartyName(const std::string& name);

// Amounts are shown in the pool's unit. Empty for a mere sign of life.
std::string Describe(const v1::Envelope& envelope, double quantum);
std::string Describe(const v1::Setpoint& setpoint);

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_TRANSCRIPT_H_
