// The team of a fit with `split: features`, in which each agent holds some columns of the data. See
// docs/internals/teams.md.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_

#include <memory>
#include <span>

#include "problems/team/team_kind.h"

namespace evenkeel::problems::features {

extern const TeamKind kKind;

// The keys under which a worker stores its Checkpoint, and the aggregator its Docket.
inline constexpr char kCheckpointKey[] = "checkpoint";
inline constexpr char kDocketKey[] = "docket";

// The members of kKind; see TeamKind.
absl::StatusOr<std::unique_ptr<Worker>> MakeWorker(const Part& part, const Memory& memory,
                                                   WorkerContext& context, runtime::Time now);
std::unique_ptr<Aggregator> MakeAggregator(const runtime::Records& records,
                                           AggregatorContext& context, runtime::Time now);
absl::StatusOr<std::unique_ptr<Audit>> MakeAudit(const Input& input, std::span<const Part> parts,
                                                 const Files& files);

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
