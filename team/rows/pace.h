// When an agent may send, and when it should ask again.

#ifndef EVENKEEL_TEAM_ROWS_PACE_H_
#define EVENKEEL_TEAM_ROWS_PACE_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "team/worker.h"

namespace evenkeel::team::rows {

// Keeps an agent within `bandwidth`. It sends while it is not in debt, and each envelope puts it
// there for as long as that takes at the rate. So it is never more than one message ahead.
class Allowance {
 public:
  // `desk` outlives it.
  Allowance(const Desk& desk, Time now)
      : desk_(desk),
        rate_(desk.briefing().roster.bandwidth()),
        counted_(desk.bytes_sent()),
        paid_at_(now) {}

  // When it may next send: `now` or later.
  Time Next(Time now) {
    if (rate_ <= 0) return now;
    const int64_t before = std::exchange(counted_, desk_.bytes_sent());
    paid_at_ = std::max(paid_at_, now - kSlack) +
               std::chrono::ceil<Duration>(
                   std::chrono::duration<double>(static_cast<double>(counted_ - before) / rate_));
    return std::max(paid_at_, now);
  }
  bool Permits(Time now) { return Next(now) == now; }

 private:
  // A timer that fires this late costs no bandwidth.
  static constexpr Duration kSlack = std::chrono::milliseconds(5);

  const Desk& desk_;
  const double rate_;
  int64_t counted_;
  Time paid_at_;
};

// How long to wait for an answer, learnt from those that came unprompted (Karn's rule).
class Patience {
 public:
  explicit Patience(const Timing& timing)
      : least_(timing.retry), most_(2 * timing.heartbeat), wait_(least_) {}

  Duration wait() const { return wait_; }
  Time asked_at() const { return asked_at_; }
  Time due() const { return due_; }

  void Asked(Time now) {
    asked_at_ = now;
    due_ = now + wait_;
    prompts_ = 0;
  }
  // One loss is chance. Only more of them suggest that the wait is too short.
  void AskedAgain(Time now) {
    if (++prompts_ > kPromptsAtFullPace) wait_ = std::max(wait_, std::min(2 * wait_, most_));
    due_ = now + wait_;
  }
  void Answered(Time now) {
    if (prompts_ > 0) return;
    // It falls at once and rises slowly, since an answer may have waited for other losses.
    const Duration took = now - asked_at_;
    trip_ = std::min(took, trip_ == kNever ? took : trip_ + (took - trip_) / 8);
    wait_ = std::max(least_, 3 * trip_);
  }

 private:
  static constexpr int kPromptsAtFullPace = 1;

  Duration least_;
  Duration most_;
  Duration wait_;
  Duration trip_ = kNever;
  Time asked_at_ = kLongAgo;
  Time due_ = kLongAgo;
  // Nothing has been asked yet, so there is nothing to learn from an answer.
  int prompts_ = 1;
};

}  // namespace evenkeel::team::rows

#endif  // EVENKEEL_TEAM_ROWS_PACE_H_
