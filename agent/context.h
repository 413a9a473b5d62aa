// What the two ways of dealing with neighbours, trades and clearings, have in common.

#ifndef EVENKEEL_AGENT_CONTEXT_H_
#define EVENKEEL_AGENT_CONTEXT_H_

#include <cstdint>
#include <string>

#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "agent/quantised_device.h"
#include "solver/random.h"

namespace evenkeel::agent {

struct Work {
  int64_t steps = 0;
  int64_t sweeps = 0;
};

struct Context {
  const std::string& name;
  const Ledger& ledger;
  const QuantisedDevice& device;
  Links& links;
  math::Random& random;
  Work& work;
  runtime::Timing timing;

  const v1::Terms& terms() const { return ledger.assignment().terms(); }
  int periods() const { return device.market().periods; }
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CONTEXT_H_
