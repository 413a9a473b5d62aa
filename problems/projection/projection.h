// The team of `problem: projection`. The aggregator hands out *stretches*, which are batches of
// steps that the agents take along the topology's edges, and certifies the point between them. See
// docs/guide/other-problems/projection.md.

#ifndef EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_H_
#define EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_H_

#include <memory>

#include "problems/team/team_kind.h"

namespace evenkeel::problems {

extern const TeamKind kProjectionTeam;

// The key under which a worker, and the aggregator, store a v1::ProjectionRecord.
inline constexpr char kProjectionKey[] = "projection";

absl::StatusOr<std::unique_ptr<Worker>> MakeProjectionWorker(const Part& part, const Memory& memory,
                                                             WorkerContext& context,
                                                             runtime::Time now);
std::unique_ptr<Aggregator> MakeProjectionAggregator(const runtime::Records& records,
                                                     AggregatorContext& context, runtime::Time now);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_PROJECTION_PROJECTION_H_
