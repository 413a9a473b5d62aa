// A thread for each connection, up to a bound.

#ifndef EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_
#define EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_

#include <cstddef>
#include <functional>
#include <future>
#include <list>
#include <semaphore>
#include <utility>

namespace evenkeel::net {

// For the one thread that accepts.
class ConnectionThreads {
 public:
  explicit ConnectionThreads(std::ptrdiff_t most) : vacancies_(most) {}

  // Waits while all are busy, so that further connections wait in the kernel's bounded queue.
  void Run(std::function<void()> connection) {
    vacancies_.acquire();
    running_.remove_if([](const std::future<void>& thread) {
      return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    running_.push_back(std::async(std::launch::async, [this, serve = std::move(connection)] {
      serve();
      vacancies_.release();
    }));
  }

  void Join() { running_.clear(); }

 private:
  std::counting_semaphore<> vacancies_;
  std::list<std::future<void>> running_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_
