// One view of data whose files each show only some of the classes and features.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "evenkeel/v1/consensus.pb.h"
#include "problems/team/team_config.h"
#include "solver/fit/rows/shard.h"

namespace evenkeel::problems::rows {

struct Whole {
  // Whether a model can be fitted: there are features, and under the logistic loss two classes.
  absl::Status CheckUsable() const;

  v1::Schema schema;
  math::rows::Census census;
};

// `parts` has a well-formed census for some of the agents. InvalidArgument if they do not fit
// together.
absl::StatusOr<Whole> Merge(const TeamConfig& config,
                            std::span<const std::optional<v1::RowsCensus>> parts);

// Where a part with this schema and so many features lies in a whole. None if it does not.
std::optional<math::rows::Placement> Place(const v1::Schema& part, int features,
                                           const v1::Schema& whole, int all_features);

// Whether terms made from `old` will do for `now`, which counts more agents. Scales that are
// somewhat off cost less than starting over.
bool StillServes(const v1::RowsCensus& old, const v1::RowsCensus& now);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_TERMS_H_
