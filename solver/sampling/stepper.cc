#include "solver/sampling/stepper.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/parallel.h"

namespace evenkeel::math {
namespace {

// The sizes of batches, counted in members of groups. A batch for one thread fits in the L1 cache.
constexpr size_t kSerialBatch = 2048;
constexpr size_t kLargestBatch = 1 << 17;
// In nanoseconds: the time to sort one member into its wave, and the work that one block should
// hold.
constexpr double kSortingTime = 8;
constexpr double kBlockTime = 30'000;

}  // namespace

Stepper::Stepper(GroupSampler sampler, size_t nodes, const Options& options)
    : sampler_(std::move(sampler)), random_(options.seed), threads_(options.threads) {
  const size_t tau = sampler_.tau();
  const double group_time = std::max(options.nanoseconds, 1.0) * static_cast<double>(tau);
  block_ = static_cast<size_t>(kBlockTime / group_time) + 1;
  // Few groups of a batch share a node as long as the batch covers less than 1 / tau of the nodes.
  const size_t groups = std::min(nodes / tau, kLargestBatch) / tau;
  if (options.nanoseconds < kSortingTime || groups < 16 * block_) threads_ = 1;
  drawn_.resize(tau * (parallel() ? groups : kSerialBatch / tau + 1));
  if (parallel()) free_from_.resize(nodes);
}

void Stepper::Run(int64_t steps, Step step) {
  if (parallel()) return RunInWaves(steps, step);
  while (steps > 0) step(DrawBatch(steps));
}

std::span<const int> Stepper::DrawBatch(int64_t& steps) {
  const size_t tau = sampler_.tau();
  const int64_t groups = std::min(steps, static_cast<int64_t>(drawn_.size() / tau));
  steps -= groups;
  const std::span<int> members = std::span(drawn_).first(groups * tau);
  sampler_.DrawMany(random_, members);
  return members;
}

void Stepper::Sort(std::span<const int> members, Waves& waves) {
  if (first_wave_ > UINT32_MAX - kLargestBatch) {
    std::ranges::fill(free_from_, 0);
    first_wave_ = 0;
  }
  const size_t tau = sampler_.tau();
  wave_of_.resize(members.size() / tau);
  waves.ends.clear();
  for (size_t group = 0; group < wave_of_.size(); ++group) {
    const std::span<const int> nodes = members.subspan(group * tau, tau);
    uint32_t wave = first_wave_;
    for (const int node : nodes) wave = std::max(wave, free_from_[node]);
    for (const int node : nodes) free_from_[node] = wave + 1;
    wave_of_[group] = wave - first_wave_;
    if (wave_of_[group] == waves.ends.size()) waves.ends.push_back(0);
    ++waves.ends[wave_of_[group]];
  }
  first_wave_ += waves.ends.size();
  // Turn the waves' sizes into their starts. Filling the waves then advances each to its end.
  std::exclusive_scan(waves.ends.begin(), waves.ends.end(), waves.ends.begin(), size_t{0});
  waves.members.resize(members.size());
  for (size_t group = 0; group < wave_of_.size(); ++group) {
    const size_t place = waves.ends[wave_of_[group]]++;
    for (size_t i = 0; i < tau; ++i) waves.members[place * tau + i] = members[group * tau + i];
  }
}

void Stepper::RunInWaves(int64_t steps, Step step) {
  const size_t tau = sampler_.tau();
  for (Sort(DrawBatch(steps), current_); !current_.ends.empty(); std::swap(current_, next_)) {
    size_t begin = 0;
    for (const size_t end : current_.ends) {
      // The first wave has one extra task ahead of its blocks, which is to prepare the next batch.
      const size_t lead = begin == 0 ? block_ : 0;
      const auto work = [&](size_t from, size_t to) {
        if (from < lead) {
          Sort(DrawBatch(steps), next_);
        } else {
          step(std::span(current_.members).subspan((begin + from - lead) * tau, (to - from) * tau));
        }
        return 0;
      };
      MapBlocks(lead + end - begin, threads_, work, block_);
      begin = end;
    }
  }
}

}  // namespace evenkeel::math
