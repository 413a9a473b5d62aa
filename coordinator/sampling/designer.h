// Designs the oracle's probabilities. That can take seconds, in which the coordinator has to go on
// answering, so a service gives it a thread. Without one it works at once, and a seed repeats.

#ifndef EVENKEEL_COORDINATOR_SAMPLING_DESIGNER_H_
#define EVENKEEL_COORDINATOR_SAMPLING_DESIGNER_H_

#include <atomic>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/design/design.h"

namespace evenkeel::coordinator {

class Designer {
 public:
  struct Design {
    // Node i is names[i], and has agents[i].
    math::Graph graph;
    std::vector<std::string> names;
    std::vector<math::design::Constants> agents;
    int tau = 2;
    math::design::Rule rule;
    // The answer. It points to `graph`.
    absl::StatusOr<math::GroupSampler> sampler = absl::UnavailableError("not designed yet");
  };

  void UseThread() { threaded_ = true; }

  // Takes the place of any earlier order, whose work is cut short. Null only cancels.
  void Order(std::unique_ptr<Design> order);
  bool busy() const { return working_ != nullptr || waiting_ != nullptr; }
  // The last order, once, when it is done. With a thread, no call waits for the work.
  std::unique_ptr<Design> Take();

 private:
  void StartWaiting();

  bool threaded_ = false;
  std::unique_ptr<Design> waiting_;
  // The thread's alone until `done_`.
  std::unique_ptr<Design> working_;
  bool outdated_ = false;
  std::atomic<bool> done_ = false;
  // Last, so that it is stopped and joined first.
  std::jthread thread_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SAMPLING_DESIGNER_H_
