// The loop of random coordinate descent in one process: it draws groups, and has the caller step
// each of them. Groups that share no node are stepped in parallel.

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
// only on the seed, and neither on the threads nor on how the steps are divided among calls of Run.
class Stepper {
 public:
  // Steps some groups in order, given the nodes of one group after another. It may be called on
  // several threads at once, but no node is ever in two concurrent calls.
  using Step = absl::FunctionRef<void(std::span<const int> members)>;

  struct Options {
    uint64_t seed = 1;
    int threads = 1;
    // Roughly how long a step takes for each member of its group. Threads are used only where they
    // pay off.
    double nanoseconds = 0;
  };

  Stepper(GroupSampler sampler, size_t nodes, const Options& options);

  // Draws and steps `steps` groups. It allocates no memory unless it runs in parallel.
  void Run(int64_t steps, Step step);

  const GroupSampler& sampler() const { return sampler_; }
  bool parallel() const { return threads_ > 1; }

 private:
  // A batch of groups, sorted into waves that run one after another. The groups of one wave are
  // disjoint, and each group is in the first wave after all earlier groups that share a node with
  // it.
  struct Waves {
    std::vector<int> members;
    // Where each wave ends, counted in groups.
    std::vector<size_t> ends;
  };

  // Draws the next batch of at most `steps` groups, and subtracts their number from `steps`.
  std::span<const int> DrawBatch(int64_t& steps);
  void Sort(std::span<const int> members, Waves& waves);
  void RunInWaves(int64_t steps, Step step);

  GroupSampler sampler_;
  Random random_;
  int threads_;
  // How many groups a thread takes at a time.
  size_t block_;
  std::vector<int> drawn_;
  // For each node, `first_wave_` plus the number of waves that its next group must wait for. Each
  // batch raises `first_wave_` past all older entries, so the vector need not be cleared.
  std::vector<uint32_t> free_from_;
  uint32_t first_wave_ = 0;
  std::vector<uint32_t> wave_of_;
  Waves current_;
  Waves next_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_STEPPER_H_
