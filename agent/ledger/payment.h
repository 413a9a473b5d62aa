// This is where a trade is paid, and also a clearing or a synchronous step.
//
// Each of those ends by telling an agent its flows: what is to pass over each of its edges. A
// Payment gives the outgoing flows through Links::Give, which takes them out of the ledger and
// sends them. The incoming flows arrive through Links::Receive.
//
// An agent passes on only what has arrived, so its holding never falls below the lower of its
// start and its target, and a payment can be abandoned at any point. The flows of a path or a tree
// have no cycle, so no ring of agents can wait for each other.

#ifndef EVENKEEL_AGENT_LEDGER_PAYMENT_H_
#define EVENKEEL_AGENT_LEDGER_PAYMENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "agent/device/quantised_device.h"
#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::agent {

// What is to leave the agent over one edge. An entry is negative where the agent is to receive.
struct Flow {
  uint64_t edge = 0;
  runtime::Amounts out;
};

class Payment {
 public:
  // `start` is the holding that the flows were computed for. Peers have chosen them, so the result
  // is empty if they are out of range, or if under a cap they would leave the device with less than
  // QuantisedDevice::Floor.
  static std::optional<Payment> Plan(const QuantisedDevice& device, const runtime::Amounts& start,
                                     std::vector<Flow> flows);

  // Gives what can be given by now. Returns true once all is given and all has arrived.
  bool Advance(const Ledger& ledger, Links& links);

  // The holding that the agent has once the payment is complete.
  const runtime::Amounts& target() const { return target_; }
  // By how much that differs from the start.
  runtime::Amounts Change() const;
  // `holding` without what is only passing through, which the device must not be told to use.
  runtime::Amounts Usable(runtime::Amounts holding) const;

 private:
  runtime::Amounts start_;
  runtime::Amounts target_;
  // What is still to be given, by edge and in all.
  std::vector<Flow> debts_;
  runtime::Amounts owed_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_PAYMENT_H_
