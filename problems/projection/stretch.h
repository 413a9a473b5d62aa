// One agent's part in a stretch of steps. In each, sums go up the group's tree and the meeting
// point comes down. A stretch may be given up at any time: the judge mends what a half-made step
// leaves.

#ifndef EVENKEEL_PROBLEMS_PROJECTION_STRETCH_H_
#define EVENKEEL_PROBLEMS_PROJECTION_STRETCH_H_

#include <cstdint>
#include <map>
#include <optional>

#include "evenkeel/v1/projection.pb.h"
#include "problems/team/worker.h"
#include "solver/projection/multiplier.h"

namespace evenkeel::problems {

class Stretcher {
 public:
  // Both must outlive it.
  Stretcher(math::projection::Multiplier& multiplier, WorkerContext& context)
      : multiplier_(multiplier), context_(context) {}

  void Begin(const v1::ProjectionQuestion::Stretch& stretch, runtime::Time now);
  void Hear(int agent, const v1::ProjectionStep& message, runtime::Time now);
  // Returns when to be called again.
  runtime::Time Advance(runtime::Time now);

  int64_t number() const { return stretch_.number(); }
  bool over() const { return over_; }
  int64_t turns_taken() const { return taken_; }

 private:
  const v1::ProjectionQuestion::Turn& turn() const;
  int64_t step() const { return stretch_.rounds() > 0 ? taken_ : turn().step(); }
  bool IsCurrent(const v1::ProjectionStep& message) const;
  // Of this agent and those below it. None until all have sent theirs.
  std::optional<math::projection::Pull> Gather() const;
  void Take(const v1::ProjectionStep& meeting, runtime::Time now);

  math::projection::Multiplier& multiplier_;
  WorkerContext& context_;
  v1::ProjectionQuestion::Stretch stretch_;
  bool over_ = true;
  int64_t taken_ = 0;
  // By agent: its newest sums, which may be for a later step, and the last point sent to it.
  std::map<int, v1::ProjectionStep> sums_;
  std::map<int, v1::ProjectionStep> points_;
  runtime::Time send_at_ = runtime::kLongAgo;
  runtime::Time give_up_at_ = runtime::kNever;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_PROJECTION_STRETCH_H_
