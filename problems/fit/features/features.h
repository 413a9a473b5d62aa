// A fit whose agents hold columns. docs/teams.md tells the story.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_

#include <memory>
#include <span>

#include "problems/kind.h"

namespace evenkeel::features {

extern const team::Kind kKind;

// A worker's record is a Checkpoint, and the judge's a Docket.
inline constexpr char kCheckpointKey[] = "checkpoint";
inline constexpr char kDocketKey[] = "docket";

// As in team::Kind.
absl::StatusOr<std::unique_ptr<team::Worker>> MakeWorker(const team::Part& part,
                                                         const team::Memory& memory,
                                                         team::Desk& desk, Time now);
std::unique_ptr<team::Judge> MakeJudge(const Records& records, team::Floor& floor, Time now);
absl::StatusOr<std::unique_ptr<team::Audit>> MakeAudit(const Input& input,
                                                       std::span<const team::Part> parts);

}  // namespace evenkeel::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_FEATURES_H_
