// One agent's part in a stretch, which is a batch of steps of a projection between two checks for
// optimality. projection.proto defines the terms.
//
// In each step, sums go up the tree of the step's group, and the meeting point comes back down. A
// child repeats its sums until it has the point. An agent may abandon a stretch at any time,
// because the aggregator repairs what a half-finished step does to the sum of the multipliers.

#ifndef EVENKEEL_PROBLEMS_PROJECTION_STRETCH_RUNNER_H_
#define EVENKEEL_PROBLEMS_PROJECTION_STRETCH_RUNNER_H_

#include <cstdint>
#include <map>
#include <optional>

#include "evenkeel/v1/projection.pb.h"
#include "problems/team/worker.h"
#include "solver/projection/multiplier.h"

namespace evenkeel::problems {

class StretchRunner {
 public:
  // Both arguments must outlive it.
  StretchRunner(math::projection::Multiplier& multiplier, WorkerContext& context)
      : multiplier_(multiplier), context_(context) {}

  // Starts a stretch, and abandons any earlier one.
  void Begin(const v1::ProjectionQuestion::Stretch& stretch, runtime::Time now);
  void Hear(int agent, const v1::ProjectionStep& message, runtime::Time now);
  // Takes all steps that it can, and returns when to be called again. It abandons the stretch under
  // a pause, or when one step has taken two heartbeats.
  runtime::Time Advance(runtime::Time now);

  int64_t number() const { return stretch_.number(); }
  // Whether the stretch has been finished or abandoned.
  bool over() const { return over_; }
  int64_t turns_taken() const { return taken_; }

 private:
  const v1::ProjectionQuestion::Turn& turn() const;
  int64_t step() const { return stretch_.rounds() > 0 ? taken_ : turn().step(); }
  bool IsCurrent(const v1::ProjectionStep& message) const;
  // Returns the sums over this agent and its subtree, or nullopt until all children have sent
  // theirs.
  std::optional<math::projection::GroupSums> Gather() const;
  // Passes the meeting point on to the children, and takes this agent's step towards it.
  void Take(const v1::ProjectionStep& meeting, runtime::Time now);

  math::projection::Multiplier& multiplier_;
  WorkerContext& context_;
  v1::ProjectionQuestion::Stretch stretch_;
  bool over_ = true;
  int64_t taken_ = 0;
  // For each child, its newest sums, which may already be for a later step, and the last meeting
  // point that was sent to it.
  std::map<int, v1::ProjectionStep> sums_;
  std::map<int, v1::ProjectionStep> points_;
  runtime::Time send_at_ = runtime::kLongAgo;
  runtime::Time give_up_at_ = runtime::kNever;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_PROJECTION_STRETCH_RUNNER_H_
