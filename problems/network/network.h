// The team of `problem: network`. Agents own links and flows, and work in rounds with the agents
// that share their links. See docs/guide/other-problems/network.md.

#ifndef EVENKEEL_PROBLEMS_NETWORK_NETWORK_H_
#define EVENKEEL_PROBLEMS_NETWORK_NETWORK_H_

#include <memory>

#include "problems/team/team_kind.h"

namespace evenkeel::problems {

extern const TeamKind kNetworkTeam;

absl::StatusOr<std::unique_ptr<Worker>> MakeNetworkWorker(const Part& part, const Memory& memory,
                                                          WorkerContext& context,
                                                          runtime::Time now);
std::unique_ptr<Aggregator> MakeNetworkAggregator(const runtime::Records& records,
                                                  AggregatorContext& context, runtime::Time now);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_NETWORK_H_
