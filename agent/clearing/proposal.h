// Turns a clearing's award into flows of whole quanta that add up exactly.
//
// Each agent rounds its target to quanta. The changes then miss zero by a remainder: a few quanta
// from rounding, all of a shortfall, or the part of a cap that nobody wants. Going up the tree, a
// Proposal sums the changes and how far each agent can stray from its target. Going down, each
// agent shares the remainder among itself and its subtrees: first into `room`, which keeps every
// holding within its limits, and only then into `spill`, which leaves a misfit where it already is.

#ifndef EVENKEEL_AGENT_CLEARING_PROPOSAL_H_
#define EVENKEEL_AGENT_CLEARING_PROPOSAL_H_

#include <span>
#include <vector>

#include "agent/quantised_device.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::agent {

using Proposal = v1::ClearingMessage::Proposal;

// One agent's proposal to go from `holding` to `target`, which is in the pool's unit.
Proposal Propose(const QuantisedDevice& device, const runtime::Quanta& holding,
                 std::span<const double> target);

// The same in a clearing of coupled periods. A device with a coupling has no room, since that would
// move its later periods. Anything may spill wherever the device's plan would stay as it is.
Proposal ProposeCoupled(const QuantisedDevice& device, const runtime::Quanta& holding,
                        std::span<const double> target);

bool ValidProposal(const Proposal& proposal, int periods);
void Combine(Proposal& sum, const Proposal& more);

// Whether the proposal of a whole tree lessens the misfit or, failing that, the cost.
bool WorthPaying(const Proposal& whole, const math::Market& market);

// In a clearing of coupled periods: the misfit of all periods, then missed goals, then the cost.
bool WorthPayingCoupled(const Proposal& whole, const QuantisedDevice& device, double resolution);

// Each part's change of holding, such that they add up to `inflow`.
std::vector<runtime::Quanta> Apportion(const runtime::Quanta& inflow,
                                       std::span<const Proposal* const> parts);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_PROPOSAL_H_
