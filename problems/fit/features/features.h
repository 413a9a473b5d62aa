// A fit whose agents hold columns. docs/internals/teams.md tells the story.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_

#include <memory>
#include <span>

#include "problems/team/team_kind.h"

namespace evenkeel::problems::features {

extern const problems::TeamKind kKind;

// A worker's record is a Checkpoint, and the judge's a Docket.
inline constexpr char kCheckpointKey[] = "checkpoint";
inline constexpr char kDocketKey[] = "docket";

// As in team::Kind.
absl::StatusOr<std::unique_ptr<problems::Worker>> MakeWorker(const problems::Part& part,
                                                             const problems::Memory& memory,
                                                             problems::WorkerContext& context,
                                                             runtime::Time now);
std::unique_ptr<problems::Aggregator> MakeAggregator(const runtime::Records& records,
                                                     problems::AggregatorContext& context,
                                                     runtime::Time now);
absl::StatusOr<std::unique_ptr<problems::Audit>> MakeAudit(const Input& input,
                                                           std::span<const problems::Part> parts,
                                                           const Files& files);

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
