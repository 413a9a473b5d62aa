// Turns a clearing's award into changes of whole quanta that add up exactly.
//
// The award gives each agent a target, which it rounds to quanta. The changes then miss zero by a
// remainder: a few quanta from rounding, all of a shortfall, or the part of a cap that nobody
// wants. Going up the tree, a Proposal sums the changes and how far each agent can stray from its
// target. Going down, each agent shares the remainder among itself and its subtrees: first into
// `room`, which keeps every holding within its limits, and only then into `spill`, which leaves a
// misfit where it already is.

#ifndef EVENKEEL_AGENT_CLEARING_PROPOSAL_H_
#define EVENKEEL_AGENT_CLEARING_PROPOSAL_H_

#include <span>
#include <vector>

#include "agent/device/quantised_device.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::agent {

// Each of its lists has the entries of a holding.
using Proposal = v1::ClearingMessage::Proposal;

// One agent's proposal to go from `holding` to `target`, which has the same entries in the pool's
// unit. A target beyond the device's limits is cut to them.
Proposal Propose(const QuantisedDevice& device, const runtime::Amounts& holding,
                 std::span<const double> target);

// The same in a clearing in which some device couples its periods. Such a device has no room, since
// using it would move its later periods. Any device may take a spill wherever its plan would stay
// as it is.
Proposal ProposeCoupled(const QuantisedDevice& device, const runtime::Amounts& holding,
                        std::span<const double> target);

// Whether a proposal from a peer is safe to pass to the functions below.
bool ValidProposal(const Proposal& proposal, runtime::Shape shape);
// Adds a subtree's proposal to `sum`. The amounts saturate, and `out_of_range` says if a change
// did.
void Combine(Proposal& sum, const Proposal& more);

// Whether the proposal of a whole tree is worth paying. It is if an agent waits for a setpoint, or
// if it lessens the misfit of any entry, or if it lessens the cost by enough to matter.
bool WorthPaying(const Proposal& whole, const math::Market& market);

// The same for coupled periods. What counts is the misfit of all periods together, then missed
// goals, and then the cost. Differences within `resolution` count as rounding.
bool WorthPayingCoupled(const Proposal& whole, const QuantisedDevice& device, double resolution);

// Returns each part's change of holding, such that they add up to `inflow` exactly. The first part
// is the agent's own, and the others are its children's subtrees.
std::vector<runtime::Amounts> Apportion(const runtime::Amounts& inflow,
                                        std::span<const Proposal* const> parts);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_PROPOSAL_H_
