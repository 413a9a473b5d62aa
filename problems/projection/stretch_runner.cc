#include "problems/projection/stretch_runner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "problems/team/numbers.h"

namespace evenkeel::problems {
namespace {

std::pair<int64_t, int64_t> StretchAndStep(const v1::ProjectionStep& message) {
  return {message.stretch(), message.step()};
}

}  // namespace

void StretchRunner::Begin(const v1::ProjectionQuestion::Stretch& stretch, runtime::Time now) {
  stretch_ = stretch;
  taken_ = 0;
  const auto member = [&](int agent) {
    return agent >= 0 && agent < context_.config().size() && agent != context_.self();
  };
  over_ = stretch.turns().empty() || std::ranges::any_of(stretch.turns(), [&](const auto& turn) {
            return turn.has_parent() && !member(turn.parent());
          });
  send_at_ = now;
  give_up_at_ = now + 2 * context_.config().timing().heartbeat;
}

const v1::ProjectionQuestion::Turn& StretchRunner::turn() const {
  return stretch_.turns(stretch_.rounds() > 0 ? 0 : static_cast<int>(taken_));
}

bool StretchRunner::IsCurrent(const v1::ProjectionStep& message) const {
  return !over_ && StretchAndStep(message) == std::pair(number(), step());
}

void StretchRunner::Hear(int agent, const v1::ProjectionStep& message, runtime::Time now) {
  if (!AreFinite(message.values(), multiplier_.x().size()) ||
      !std::isfinite(message.sigma() + message.agreement())) {
    return;
  }
  if (message.sigma() <= 0) {
    if (IsCurrent(message) && turn().has_parent() && turn().parent() == agent) Take(message, now);
    return;
  }
  // A child that repeats the sums of a finished step has missed the meeting point.
  const auto point = points_.find(agent);
  if (point != points_.end() && StretchAndStep(point->second) == StretchAndStep(message)) {
    context_.Send(agent, point->second.SerializeAsString());
  } else if (StretchAndStep(message) >= StretchAndStep(sums_[agent])) {
    sums_[agent] = message;
  }
}

std::optional<math::projection::GroupSums> StretchRunner::Gather() const {
  math::projection::GroupSums pull(multiplier_.x().size());
  multiplier_.AddTo(pull);
  for (const int child : turn().children()) {
    const auto found = sums_.find(child);
    if (found == sums_.end() || !IsCurrent(found->second)) return std::nullopt;
    pull.Add(SpanOf(found->second.values()), found->second.sigma(), found->second.agreement());
  }
  return pull;
}

runtime::Time StretchRunner::Advance(runtime::Time now) {
  if (context_.paused() || now >= give_up_at_) over_ = true;
  while (!over_) {
    const std::optional<math::projection::GroupSums> pull = Gather();
    if (!pull) return give_up_at_;
    v1::ProjectionStep message;
    message.set_stretch(number());
    message.set_step(step());
    message.set_agreement(pull->agreement);
    if (!turn().has_parent()) {
      math::projection::Point point(pull->weighted.size());
      pull->Meet(point);
      Put(point, message.mutable_values());
      Take(message, now);
      continue;
    }
    if (now >= send_at_) {
      Put(pull->weighted, message.mutable_values());
      message.set_sigma(pull->sigma);
      context_.Send(turn().parent(), message.SerializeAsString());
      send_at_ = now + context_.config().timing().retry;
    }
    return std::min(send_at_, give_up_at_);
  }
  return runtime::kNever;
}

void StretchRunner::Take(const v1::ProjectionStep& meeting, runtime::Time now) {
  for (const int child : turn().children()) {
    if (!sums_.contains(child)) continue;
    context_.Send(child, meeting.SerializeAsString());
    points_[child] = meeting;
  }
  if (stretch_.rounds() > 0) {
    multiplier_.StepWithMomentum(SpanOf(meeting.values()), meeting.agreement() < 0);
  } else {
    multiplier_.Step(SpanOf(meeting.values()));
  }
  over_ = ++taken_ >= (stretch_.rounds() > 0 ? stretch_.rounds() : stretch_.turns_size());
  send_at_ = now;
  give_up_at_ = now + 2 * context_.config().timing().heartbeat;
}

}  // namespace evenkeel::problems
