// Computes the oracle's probabilities. That can take seconds, in which the coordinator has to go on
// answering, so a service gives it a thread. Without one it works inside Take, which keeps a
// simulation repeatable from its seed.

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

// All calls come from one thread.
class Designer {
 public:
  // An order, and then its answer.
  struct Design {
    // Node i is the agent names[i], whose constants are agents[i].
    math::Graph graph;
    std::vector<std::string> names;
    std::vector<math::design::Constants> agents;
    // The number of agents on a path.
    int tau = 2;
    math::design::Rule rule;
    // The answer. It points to `graph`, so a Design must not be moved.
    absl::StatusOr<math::GroupSampler> sampler = absl::UnavailableError("not designed yet");
  };

  void UseThread() { threaded_ = true; }

  // Takes the place of any earlier order, whose work is cut short. Null cancels without a new
  // order.
  void Order(std::unique_ptr<Design> order);
  // Whether some order has yet to be taken, or to end after being cancelled.
  bool busy() const { return working_ != nullptr || waiting_ != nullptr; }
  // Starts the newest order if it can, and returns it once it is done. Otherwise returns null. With
  // a thread, no call waits for the work.
  std::unique_ptr<Design> Take();

 private:
  void StartWaiting();

  bool threaded_ = false;
  std::unique_ptr<Design> waiting_;
  // Only the thread may touch this design until it has set `done_`.
  std::unique_ptr<Design> working_;
  // Whether another order has come since `working_` was started.
  bool outdated_ = false;
  std::atomic<bool> done_ = false;
  // It is declared last so that it is stopped and joined first.
  std::jthread thread_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SAMPLING_DESIGNER_H_
