// The worker of a fit by features. It describes its data, passes the aggregator's other questions
// to the current attempt, and saves its weights now and then.

#include <algorithm>
#include <utility>

#include "problems/fit/features/assignment.h"
#include "problems/fit/features/attempt.h"
#include "problems/fit/features/features.h"
#include "problems/fit/fit_parts.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems::features {
namespace {

// No penalty ties two agents' weights together, so checkpoints of any ages make a valid point to go
// on from. That is why no message has to wait for the disk.
class ColumnWorker final : public Worker {
 public:
  ColumnWorker(const scenario::FitData& file, const Memory& memory, WorkerContext& context)
      : file_(file), context_(context), timing_(context.config().timing()) {
    const runtime::Records& records = memory.records.empty() ? memory.earlier : memory.records;
    const auto saved = records.find(kCheckpointKey);
    if (saved != records.end() && !start_.ParseFromString(saved->second)) start_.Clear();
  }

  void Hear(int agent, const std::string& message, runtime::Time /*now*/) override {
    say::Feed feed;
    if (attempt_ && feed.ParseFromString(message)) attempt_->exchange().Hear(agent, feed);
  }

  // The aggregator has stopped asking, so unsaved weights are stored without waiting for a
  // heartbeat.
  void HearAggregator(const std::string& /*message*/, runtime::Time /*now*/) override {
    saved_at_ = runtime::kLongAgo;
  }

  std::optional<std::string> Answer(const std::string& text, runtime::Time now) override {
    say::Question question;
    if (!question.ParseFromString(text)) return std::nullopt;
    say::Answer answer;
    lost_ = 0;
    if (question.has_describe()) {
      *answer.mutable_description() = DescribeColumns(file_);
    } else if (question.has_assign()) {
      if (attempt_) start_ = attempt_->Save();
      attempt_ = Attempt::Make(file_, context_, question, start_);
      if (!attempt_) {
        context_.Refuse(absl::InvalidArgumentError("the coordinator's assignment is malformed"));
        return std::nullopt;
      }
      unsaved_ = true;
    } else if (!attempt_ || attempt_->number() != question.attempt()) {
      lost_ = question.attempt();
      return std::nullopt;
    } else {
      std::optional<say::Answer> done = attempt_->Answer(question, now);
      if (!done) return std::nullopt;
      answer = *std::move(done);
      unsaved_ |= question.has_look();
    }
    return answer.SerializeAsString();
  }

  runtime::Time Advance(runtime::Time now) override {
    runtime::Time wake = runtime::kNever;
    if (lost_ != 0) {
      if (now >= told_at_ + timing_.tick) {
        say::Lost lost;
        lost.set_attempt(lost_);
        context_.Tell(lost.SerializeAsString());
        told_at_ = now;
      }
      wake = told_at_ + timing_.tick;
    }
    if (!attempt_) return wake;
    if (unsaved_ && now >= saved_at_ + timing_.heartbeat) {
      context_.Keep(kCheckpointKey, attempt_->Save().SerializeAsString());
      saved_at_ = now;
      unsaved_ = false;
    }
    if (unsaved_) wake = std::min(wake, saved_at_ + timing_.heartbeat);
    return std::min(wake, attempt_->exchange().Advance(now));
  }

 private:
  const scenario::FitData& file_;
  WorkerContext& context_;
  const runtime::Timing timing_;
  // The weights that the next attempt starts from, if there is no attempt now.
  say::Checkpoint start_;
  std::unique_ptr<Attempt> attempt_;
  bool unsaved_ = false;
  runtime::Time saved_at_ = runtime::kLongAgo;
  // The number of an attempt that the aggregator asks about and this worker does not have, as after
  // a restart. Otherwise zero.
  uint64_t lost_ = 0;
  runtime::Time told_at_ = runtime::kLongAgo;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeWorker(const Part& part, const Memory& memory,
                                                   WorkerContext& context, runtime::Time /*now*/) {
  EK_RETURN_IF_ERROR(CheckReadAlike(*part.data, context.config().roster));
  return std::make_unique<ColumnWorker>(*part.data, memory, context);
}

const TeamKind kKind = {.name = "fit by features",
                        .open = false,
                        .roster = FitRoster,
                        .parts = FitParts,
                        .worker = MakeWorker,
                        .aggregator = MakeAggregator,
                        .audit = MakeAudit};

}  // namespace evenkeel::problems::features
