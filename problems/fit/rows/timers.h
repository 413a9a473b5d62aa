// The two timers of an agent in a fit by rows: one says when its bandwidth lets it send, and the
// other when to repeat a message that has had no answer.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_TIMERS_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_TIMERS_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "problems/team/worker.h"

namespace evenkeel::problems::rows {

// A rate limiter that keeps an agent within the scenario's `bandwidth`. After each envelope the
// agent must wait for as long as that envelope takes at the allowed rate, so it is never more than
// one message ahead. It reads the bytes sent from the context, so callers need not report them.
class RateLimiter {
 public:
  // `context` must outlive it.
  RateLimiter(const WorkerContext& context, runtime::Time now)
      : context_(context),
        rate_(context.config().roster.bandwidth()),
        counted_(context.bytes_sent()),
        paid_at_(now) {}

  // Returns when the agent may next send, which is `now` or later.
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
  // A timer may fire this late without the agent losing any bandwidth.
  static constexpr runtime::Duration kSlack = std::chrono::milliseconds(5);

  const WorkerContext& context_;
  // In bytes a second. Zero for no limit.
  const double rate_;
  // The bytes that have been accounted for, and the time at which they are paid off.
  int64_t counted_;
  runtime::Time paid_at_;
};

// A retransmission timer. The timeout is twice an estimate of the round trip, and that estimate
// follows the quickest answers, since most late answers have only been waiting for a loss
// elsewhere.
class RetryTimer {
 public:
  explicit RetryTimer(const runtime::Timing& timing)
      : least_(timing.retry / 2), most_(2 * timing.heartbeat), wait_(timing.retry) {}

  runtime::Time asked_at() const { return asked_at_; }
  // When the open request is to be repeated.
  runtime::Time due() const { return due_; }

  // Notes that a new request was sent.
  void Asked(runtime::Time now) {
    if (round_trip_ != runtime::kNever) wait_ = std::max(least_, 2 * round_trip_);
    asked_at_ = now;
    due_ = now + wait_;
    retries_ = 0;
  }

  // Notes that the request was repeated. A few losses in a row happen by chance, so the timeout
  // starts to double only when more of them suggest that the other end is away.
  void AskedAgain(runtime::Time now) {
    if (++retries_ > kRetriesBeforeBackoff) wait_ = std::max(wait_, std::min(2 * wait_, most_));
    due_ = now + wait_;
  }

  void Answered(runtime::Time now) {
    if (asked_at_ == runtime::kLongAgo) return;
    // The estimate falls at once, but rises only slowly.
    const runtime::Duration took = std::min(now - asked_at_, most_);
    round_trip_ = std::min(took, round_trip_ == runtime::kNever
                                     ? least_
                                     : round_trip_ + std::max(round_trip_, least_ / 8) / 4);
  }

 private:
  static constexpr int kRetriesBeforeBackoff = 8;

  runtime::Duration least_;
  runtime::Duration most_;
  runtime::Duration wait_;
  runtime::Duration round_trip_ = runtime::kNever;
  runtime::Time asked_at_ = runtime::kLongAgo;
  runtime::Time due_ = runtime::kLongAgo;
  int retries_ = 0;
};

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_TIMERS_H_
