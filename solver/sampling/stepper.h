// Draws groups and has them step, disjoint ones in parallel.

#ifndef EVENKEEL_SOLVER_SAMPLING_STEPPER_H_
#define EVENKEEL_SOLVER_SAMPLING_STEPPER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solver/random.h"
#include "solver/sampling/group_sampler.h"

namespace evenkeel::math {

// Each node takes part in its groups in the order in which they were drawn. So the outcome depends
// on the seed alone: not on the threads, nor on how the steps are cut into calls of Run.
class Stepper {
 public:
  // Steps some groups in order, given their members group after group. It may be called on several
  // threads at once, but never with a node in two such calls.
  using Step = absl::FunctionRef<void(std::span<const int> members)>;

  struct Options {
    uint64_t seed = 1;
    int threads = 1;
    // Roughly what one member's part in a step takes. Threads are used only where they pay.
    double nanoseconds = 0;
  };

  Stepper(GroupSampler sampler, size_t nodes, const Options& options);

  // Allocates nothing, unless it starts threads.
  void Run(int64_t steps, Step step);

  const GroupSampler& sampler() const { return sampler_; }
  bool parallel() const { return threads_ > 1; }

 private:
  // Groups sorted into waves. Those of one wave are disjoint, and each is in the first wave after
  // all earlier groups that it meets.
  struct Waves {
    std::vector<int> members;
    // In groups.
    std::vector<size_t> ends;
  };

  // Draws the next batch, of at most `steps` groups, and takes those off.
  std::span<const int> DrawBatch(int64_t& steps);
  void Sort(std::span<const int> members, Waves& waves);
  void RunInWaves(int64_t steps, Step step);

  GroupSampler sampler_;
  Random random_;
  int threads_;
  // The groups that are worth handing to a thread at a time.
  size_t block_;
  std::vector<int> drawn_;
  // For each node, `first_wave_` plus the number of waves that its next group must wait for. Older
  // batches have left lower numbers.
  std::vector<uint32_t> free_from_;
  uint32_t first_wave_ = 0;
  std::vector<uint32_t> wave_of_;
  Waves current_;
  Waves next_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_STEPPER_H_
