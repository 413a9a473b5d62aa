// When an agent may send, and when it should ask again.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_PACE_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_PACE_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "problems/team/worker.h"

namespace evenkeel::problems::rows {

// Keeps an agent within `bandwidth`. It sends while it is not in debt, and each envelope puts it
// there for as long as that takes at the rate. So it is never more than one message ahead.
class Allowance {
 public:
  // `context` outlives it.
  Allowance(const WorkerContext& context, runtime::Time now)
      : context_(context),
        rate_(context.config().roster.bandwidth()),
        counted_(context.bytes_sent()),
        paid_at_(now) {}

  // When it may next send: `now` or later.
  runtime::Time Next(runtime::Time now) {
    if (rate_ <= 0) return now;
    const int64_t before = std::exchange(counted_, context_.bytes_sent());
    paid_at_ = std::max(paid_at_, now - kSlack) +
               std::chrono::ceil<runtime::Duration>(
                   std::chrono::duration<double>(static_cast<double>(counted_ - before) / rate_));
    return std::max(paid_at_, now);
  }
  bool Permits(runtime::Time now) { return Next(now) == now; }

 private:
  // A timer that fires this late costs no bandwidth.
  static constexpr runtime::Duration kSlack = std::chrono::milliseconds(5);

  const WorkerContext& context_;
  const double rate_;
  int64_t counted_;
  runtime::Time paid_at_;
};

// How long to wait for an answer. Most answers that are late have waited for losses elsewhere, so
// it goes by the quickest ones.
class Patience {
 public:
  explicit Patience(const runtime::Timing& timing)
      : least_(timing.retry / 2), most_(2 * timing.heartbeat), wait_(timing.retry) {}

  runtime::Time asked_at() const { return asked_at_; }
  runtime::Time due() const { return due_; }

  void Asked(runtime::Time now) {
    if (trip_ != runtime::kNever) wait_ = std::max(least_, 2 * trip_);
    asked_at_ = now;
    due_ = now + wait_;
    prompts_ = 0;
  }

  // A few losses are chance. Only more of them suggest that the other end is away.
  void AskedAgain(runtime::Time now) {
    if (++prompts_ > kPromptsAtFullPace) wait_ = std::max(wait_, std::min(2 * wait_, most_));
    due_ = now + wait_;
  }

  void Answered(runtime::Time now) {
    if (asked_at_ == runtime::kLongAgo) return;
    // It falls at once, and rises slowly.
    const runtime::Duration took = std::min(now - asked_at_, most_);
    trip_ =
        std::min(took, trip_ == runtime::kNever ? least_ : trip_ + std::max(trip_, least_ / 8) / 4);
  }

 private:
  static constexpr int kPromptsAtFullPace = 8;

  runtime::Duration least_;
  runtime::Duration most_;
  runtime::Duration wait_;
  runtime::Duration trip_ = runtime::kNever;
  runtime::Time asked_at_ = runtime::kLongAgo;
  runtime::Time due_ = runtime::kLongAgo;
  int prompts_ = 0;
};

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_PACE_H_
