// Carries out one agent's part of a trade or a clearing. It passes on only what has arrived, so the
// holding never falls below both its start and its target. The flows of a path or a tree have no
// cycle, so no ring of agents can wait for each other.

#ifndef EVENKEEL_AGENT_LEDGER_PAYMENT_H_
#define EVENKEEL_AGENT_LEDGER_PAYMENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "agent/quantised_device.h"

namespace evenkeel::agent {

struct Flow {
  uint64_t edge = 0;
  // Negative where the agent is to receive.
  runtime::Quanta out;
};

class Payment {
 public:
  // None if the flows, which peers have chosen, would leave the device with less than it may have.
  // `start` is the holding that they were computed for.
  static std::optional<Payment> Plan(const QuantisedDevice& device, const runtime::Quanta& start,
                                     std::vector<Flow> flows);

  // Gives what can be given by now. True once all is given and all has arrived.
  bool Advance(const Ledger& ledger, Links& links);

  const runtime::Quanta& start() const { return start_; }
  const runtime::Quanta& target() const { return target_; }
  // `holding` without what is only passing through.
  runtime::Quanta Usable(runtime::Quanta holding) const;

 private:
  runtime::Quanta start_;
  runtime::Quanta target_;
  // What is still to be given, by edge and in all.
  std::vector<Flow> debts_;
  runtime::Quanta owed_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_PAYMENT_H_
