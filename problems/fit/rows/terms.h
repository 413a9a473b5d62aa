// Under `split: rows` an agent's file may show only some of the classes and features. Each agent
// sends a *census*, which summarises its rows. The aggregator merges these into the *terms*: one
// schema and one set of scales for all agents.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "evenkeel/v1/consensus.pb.h"
#include "problems/team/team_config.h"
#include "solver/fit/rows/shard.h"

namespace evenkeel::problems::rows {

// The schema and the census of all agents' data together.
struct Whole {
  // InvalidArgument unless a model can be fitted: there must be features, and under the logistic
  // loss two classes.
  absl::Status CheckUsable() const;

  v1::Schema schema;
  math::rows::Census census;
};

// `parts` has an entry for each agent: a well-formed census, or nothing if none has arrived.
// InvalidArgument if they do not fit together.
absl::StatusOr<Whole> Merge(const TeamConfig& config,
                            std::span<const std::optional<v1::RowsCensus>> parts);

// Maps the features and the classes of a part to those of the whole. Empty if the part does not fit
// into it.
std::optional<math::rows::Placement> Place(const v1::Schema& part, int features,
                                           const v1::Schema& whole, int all_features);

// Whether terms made from `old` will do for `now`, which counts more agents. Scales that are
// somewhat off cost less than starting over.
bool StillServes(const v1::RowsCensus& old, const v1::RowsCensus& now);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_
