// The team of a fit with `split: rows`, in which each agent holds some rows of the data. See
// docs/guide/other-problems/rows.md.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_H_

#include "problems/team/team_kind.h"

namespace evenkeel::problems::rows {

extern const TeamKind kKind;

// The members of kKind; see TeamKind.
absl::StatusOr<std::unique_ptr<Worker>> MakeWorker(const Part& part, const Memory& memory,
                                                   WorkerContext& context, runtime::Time now);
std::unique_ptr<Aggregator> MakeAggregator(const runtime::Records& records,
                                           AggregatorContext& context, runtime::Time now);
absl::StatusOr<std::unique_ptr<Audit>> MakeAudit(const Input& input, std::span<const Part> parts,
                                                 const Files& files);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_H_
