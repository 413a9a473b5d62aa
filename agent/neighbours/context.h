// The parts of an agent that its trades, clearings and synchronous steps work with.

#ifndef EVENKEEL_AGENT_NEIGHBOURS_CONTEXT_H_
#define EVENKEEL_AGENT_NEIGHBOURS_CONTEXT_H_

#include <cstdint>
#include <string>

#include "agent/device/quantised_device.h"
#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/time.h"
#include "solver/random.h"

namespace evenkeel::agent {

// What the agent has done since its process started. Only one agent counts each step or sweep, so
// the coordinator can add up the counts of all.
struct WorkCounts {
  // Trades, synchronous steps, and clearings that paid something.
  int64_t steps = 0;
  int64_t sweeps = 0;
};

// All that it refers to must outlive it.
struct Context {
  const std::string& name;
  // It is read-only here: amounts are given through `links`, which also sends them.
  const Ledger& ledger;
  // An update or a move of the horizon may replace its value between two calls.
  const QuantisedDevice& device;
  Links& links;
  math::Random& random;
  WorkCounts& work;
  runtime::Timing timing;

  const v1::Terms& terms() const { return ledger.terms(); }
  runtime::Shape shape() const { return device.shape(); }
  int periods() const { return shape().periods; }
  // The length of a list of amounts in a message.
  int entries() const { return static_cast<int>(shape().entries()); }
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_NEIGHBOURS_CONTEXT_H_
