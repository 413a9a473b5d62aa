#include "solver/fit/rows/shared_memory.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "solver/fit/rows/proportional.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math::rows {
namespace {

// Returns how many gradients of one agent can be computed in a few milliseconds.
int64_t GradientsPerSlice(const Shards& shards) {
  constexpr size_t kWork = 1 << 20;
  const size_t each = (shards.entries() + shards.whole().rows) / shards.size() + shards[0].size();
  return static_cast<int64_t>(kWork / each) + 1;
}

class PscdRun final : public LocalRun {
 public:
  explicit PscdRun(const Shards& shards)
      : shards_(shards),
        settings_(shards.settings()),
        random_(settings_.seed),
        model_(shards[0].size()),
        moments_(model_.size()),
        // More draws from one gradient than there are coordinates would overshoot, so the step
        // shrinks to match.
        step_(shards[0].ConstantStep() *
              std::min(1.0, static_cast<double>(model_.size()) / settings_.refresh)) {}

  Reached Advance(const Goal& goal) override {
    const int64_t end =
        std::min(goal.steps, steps_ + GradientsPerSlice(shards_) / shards_.size() + 1);
    while (steps_ < end) {
      if (steps_ % settings_.refresh == 0) sampler_.emplace(MeanGradient());
      const Sample sample = sampler_->Draw(random_);
      model_[sample.index] -= step_ * sample.value;
      moments_[sample.index] -= step_ * sample.value * static_cast<double>(++steps_);
    }
    return StepsReached(goal);
  }

  int64_t steps() const override { return steps_; }

  std::vector<std::vector<double>> Estimates() const override {
    return {settings_.batch > 0 ? TimeAverage(model_, moments_, steps_) : model_};
  }

 private:
  std::vector<double> MeanGradient() {
    std::vector<double> mean(model_.size());
    for (int agent = 0; agent < shards_.size(); ++agent) {
      const std::vector<double> gradient = shards_[agent].Gradient(model_, random_);
      for (size_t j = 0; j < mean.size(); ++j) mean[j] += gradient[j] / shards_.size();
    }
    return mean;
  }

  const Shards& shards_;
  const Settings& settings_;
  Random random_;
  std::vector<double> model_;
  std::vector<double> moments_;
  const double step_;
  std::optional<ProportionalSampler> sampler_;
  int64_t steps_ = 0;
};

std::vector<double> Snapshot(const std::vector<std::atomic<double>>& shared) {
  std::vector<double> values(shared.size());
  for (size_t j = 0; j < values.size(); ++j) values[j] = shared[j].load(std::memory_order_relaxed);
  return values;
}

// Threads take the agents in turn, so each agent's rows count equally however fast a thread is.
class StarRun final : public LocalRun {
 public:
  StarRun(const Shards& shards, int threads)
      : shards_(shards),
        thread_pool_(std::clamp(threads, 1, shards.size())),
        step_(shards[0].ConstantStep()),
        model_(shards[0].size()),
        moments_(model_.size()),
        stalest_(thread_pool_.size()) {}

  Reached Advance(const Goal& goal) override {
    const int64_t end =
        std::min(goal.steps, steps() + GradientsPerSlice(shards_) * thread_pool_.size());
    std::atomic<int64_t> next = steps();
    thread_pool_.Run([&](int part) {
      for (int64_t turn = next++; turn < end; turn = next++) {
        stalest_[part] = std::max(stalest_[part], Update(turn));
      }
    });
    return StepsReached(goal);
  }

  int64_t steps() const override { return written_; }

  std::vector<std::vector<double>> Estimates() const override {
    return {TimeAverage(Snapshot(model_), Snapshot(moments_), steps())};
  }

  std::optional<int64_t> staleness() const override { return std::ranges::max(stalest_); }

 private:
  // Makes one update, and returns its staleness: a bound on the number of earlier updates that were
  // missing from the model that it read.
  int64_t Update(int64_t turn) {
    const Settings& settings = shards_.settings();
    const int agent = static_cast<int>(turn % shards_.size());
    Random random = Draws(settings.seed, agent, turn / shards_.size());
    while (true) {
      const int64_t seen = written_;
      const Sample sample =
          ProportionalSampler(shards_[agent].Gradient(Snapshot(model_), random)).Draw(random);
      for (int64_t earlier = admitted_; earlier - seen <= settings.staleness;) {
        if (!admitted_.compare_exchange_weak(earlier, earlier + 1)) continue;
        model_[sample.index] -= step_ * sample.value;
        moments_[sample.index] -= step_ * sample.value * static_cast<double>(earlier + 1);
        ++written_;
        return earlier - seen;
      }
    }
  }

  const Shards& shards_;
  ThreadPool thread_pool_;
  const double step_;
  std::vector<std::atomic<double>> model_;
  std::vector<std::atomic<double>> moments_;
  // An update first claims its number from `admitted_`, which enforces the staleness, and counts in
  // `written_` once it is in the model.
  std::atomic<int64_t> admitted_ = 0;
  std::atomic<int64_t> written_ = 0;
  // The greatest staleness that each thread has seen.
  std::vector<int64_t> stalest_;
};

}  // namespace

std::unique_ptr<LocalRun> MakePscdRun(const Shards& shards) {
  return std::make_unique<PscdRun>(shards);
}

std::unique_ptr<LocalRun> MakeStarRun(const Shards& shards, int threads) {
  return std::make_unique<StarRun>(shards, threads);
}

}  // namespace evenkeel::math::rows
