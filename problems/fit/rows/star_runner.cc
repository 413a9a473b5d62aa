// The method pscd-star on a cluster: equation (8) of Ghassemi and Sarwate, with messages in place
// of shared memory.
//
// The first agent is the memory agent. It holds the shared model as running totals (see totals.h),
// and works on its own rows too. Every other agent reads the model, draws one coordinate of its
// gradient, and sends that back as an update. Each agent's updates are numbered, so that none is
// applied twice.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "problems/team/totals.h"
#include "solver/fit/rows/proportional.h"

namespace evenkeel::problems::rows {
namespace {

constexpr int kMemoryAgent = 0;

// The draw depends only on the seed, the agent and `turn`, the number of the agent's update.
math::rows::Sample DrawUpdate(const RunnerContext& env, std::span<const double> model,
                              int64_t turn) {
  math::Random random = math::rows::Draws(env.shard.settings().seed, env.context.self(), turn);
  return math::rows::ProportionalSampler(env.shard.Gradient(model, random)).Draw(random);
}

// The memory agent. It stores the model with every update, before any worker can read it.
class StarMemory final : public MethodRunner {
 public:
  StarMemory(const RunnerContext& env, const runtime::Records& records)
      : env_(env),
        step_(env.shard.ConstantStep()),
        model_(env.shard.size()),
        moments_(env.shard.size()),
        turns_(env.context.config().size()),
        waiting_(turns_.size()) {
    const auto record = ReadRecord<v1::RowsMemoryRecord>(records, kMemoryKey);
    if (!record || record->moments_size() != std::ssize(moments_) ||
        record->turns_size() != std::ssize(turns_) || !model_.Load(record->model())) {
      return;
    }
    moments_ = Get(record->moments());
    turns_.assign(record->turns().begin(), record->turns().end());
    steps_ = std::reduce(turns_.begin(), turns_.end());
    staleness_ = record->staleness();
  }

  void Hear(int agent, const v1::RowsMessage& message, runtime::Time /*now*/) override {
    const v1::RowsMessage::Update& update = message.update();
    if (!message.has_update() || update.read() > model_.version()) return;
    waiting_[agent] = update.read();
    const v1::RowsMessage::Values& sample = update.sample();
    const auto staleness = static_cast<int64_t>(model_.version() - update.read());
    if (env_.context.paused() || message.number() != turns_[agent] || sample.values_size() != 1 ||
        sample.index() >= moments_.size() || staleness > env_.shard.settings().staleness ||
        !MayUpdate(agent, kStarLead)) {
      return;
    }
    staleness_ = std::max(staleness_, staleness);
    Apply(agent, {sample.index(), sample.values(0)});
  }

  runtime::Time Advance(const math::rows::Goal& /*goal*/, runtime::Time now) override {
    // The memory agent's own updates need no round trip, so it need not run ahead of the others.
    if (MayUpdate(kMemoryAgent, 1)) {
      Apply(kMemoryAgent, DrawUpdate(env_, model_.values(), turns_[kMemoryAgent]));
    }
    runtime::Time wake = MayUpdate(kMemoryAgent, 1) ? now + kSoon : runtime::kNever;
    for (int agent = 0; agent < std::ssize(turns_); ++agent) {
      if (!waiting_[agent] || !MayUpdate(agent, kStarLead)) continue;
      if (!env_.rate_limiter.Permits(now)) return std::min(wake, env_.rate_limiter.Next(now));
      v1::RowsMessage message;
      message.set_number(turns_[agent]);
      *message.mutable_reading() = model_.Since(*waiting_[agent], moments_.size());
      env_.Send(agent, std::move(message));
      waiting_[agent].reset();
    }
    return wake;
  }

  int64_t steps() const override { return steps_; }
  void Estimate(v1::RowsAnswer& answer) const override {
    Put(math::rows::TimeAverage(model_.values(), moments_, steps_), answer.mutable_estimate());
    answer.set_staleness(staleness_);
  }

 private:
  // Whether one more update would leave the agent at most `lead` updates ahead of the slowest.
  bool MayUpdate(int agent, int64_t lead) const {
    return steps_ < env_.shard.settings().max_steps &&
           turns_[agent] < std::ranges::min(turns_) + lead;
  }

  void Apply(int agent, const math::rows::Sample& sample) {
    // Running totals must stay finite. Dropping the change hides nothing, since a model that has
    // diverged this far fails its next check anyway.
    const bool finite = std::isfinite(model_.values()[sample.index] - step_ * sample.value);
    const double change = finite ? -step_ * sample.value : 0;
    model_.Add(sample.index, change);
    moments_[sample.index] += change * static_cast<double>(++steps_);
    ++turns_[agent];
    v1::RowsMemoryRecord record;
    *record.mutable_model() = model_.Save();
    Put(moments_, record.mutable_moments());
    record.mutable_turns()->Assign(turns_.begin(), turns_.end());
    record.set_staleness(staleness_);
    env_.context.Keep(kMemoryKey, record.SerializeAsString());
  }

  const RunnerContext env_;
  const double step_;
  SentTotals model_;
  // For the time average. See math::rows::TimeAverage.
  std::vector<double> moments_;
  // How many updates each agent has made.
  std::vector<int64_t> turns_;
  int64_t steps_ = 0;
  int64_t staleness_ = 0;
  // For each worker that is waiting to read the model, the version that it already has.
  std::vector<std::optional<uint64_t>> waiting_;
};

// Any agent but the memory agent. It stores nothing, and after a restart reads the whole model.
class StarWorker final : public MethodRunner {
 public:
  explicit StarWorker(const RunnerContext& env)
      : env_(env), model_(env.shard.size()), retry_(env.context.config().timing()) {
    last_.mutable_update();
  }

  void Hear(int agent, const v1::RowsMessage& message, runtime::Time now) override {
    if (agent != kMemoryAgent || !message.has_reading()) return;
    const bool changed = model_.Apply(message.reading());
    if (!changed && turn_ && message.number() <= *turn_) return;
    turn_ = std::max(turn_.value_or(0), message.number());
    fresh_ = true;
    retry_.Answered(now);
  }

  runtime::Time Advance(const math::rows::Goal& /*goal*/, runtime::Time now) override {
    if (!fresh_ && now < retry_.due()) return retry_.due();
    if (!env_.rate_limiter.Permits(now)) return env_.rate_limiter.Next(now);
    if (std::exchange(fresh_, false)) {
      const auto [index, value] = DrawUpdate(env_, model_.values(), static_cast<int64_t>(*turn_));
      last_.set_number(*turn_);
      last_.mutable_update()->set_read(model_.version());
      *last_.mutable_update()->mutable_sample() = Encode(math::rows::Offer{index, {value}});
      retry_.Asked(now);
    } else {
      retry_.AskedAgain(now);
    }
    env_.Send(kMemoryAgent, last_);
    return retry_.due();
  }

  // The memory agent counts the steps and has the answer.
  bool Calm(const math::rows::Goal& /*goal*/) const override { return true; }
  int64_t steps() const override { return 0; }
  void Estimate(v1::RowsAnswer& /*answer*/) const override {}

 private:
  const RunnerContext env_;
  ReceivedTotals model_;
  RetryTimer retry_;
  // The number of this agent's next update, once the memory agent has told it.
  std::optional<uint64_t> turn_;
  // True if a new reading has arrived since `last_` was computed.
  bool fresh_ = false;
  v1::RowsMessage last_;
};

}  // namespace

std::unique_ptr<MethodRunner> MakeStarRunner(const RunnerContext& env,
                                             const runtime::Records& records) {
  if (env.context.self() == kMemoryAgent) return std::make_unique<StarMemory>(env, records);
  return std::make_unique<StarWorker>(env);
}

}  // namespace evenkeel::problems::rows
