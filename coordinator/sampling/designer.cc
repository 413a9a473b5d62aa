#include "coordinator/sampling/designer.h"

#include <stop_token>
#include <utility>

namespace evenkeel::coordinator {

void Designer::Order(std::unique_ptr<Design> order) {
  waiting_ = std::move(order);
  outdated_ = true;
  thread_.request_stop();
}

std::unique_ptr<Designer::Design> Designer::Take() {
  if (working_ != nullptr && done_ && outdated_) working_.reset();
  if (working_ == nullptr && waiting_ != nullptr) StartWaiting();
  return done_ && !outdated_ ? std::move(working_) : nullptr;
}

void Designer::StartWaiting() {
  working_ = std::move(waiting_);
  outdated_ = false;
  done_ = false;
  const auto work = [this, job = working_.get()](const std::stop_token& stop) {
    job->sampler = math::design::MakeSampler(
        job->graph, job->tau, job->rule, job->agents,
        {.names = job->names, .keep_going = [&stop] { return !stop.stop_requested(); }});
    done_ = true;
  };
  if (threaded_) {
    thread_ = std::jthread(work);
  } else {
    work(std::stop_token());
  }
}

}  // namespace evenkeel::coordinator
