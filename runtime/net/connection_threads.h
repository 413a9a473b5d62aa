// Runs each connection of the HTTP server on a thread of its own, with a limit on their number.

#ifndef EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_
#define EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_

#include <cstddef>
#include <functional>
#include <future>
#include <list>
#include <semaphore>
#include <utility>

namespace evenkeel::net {

// Not thread-safe: only the thread that accepts connections may call it.
class ConnectionThreads {
 public:
  explicit ConnectionThreads(std::ptrdiff_t most) : vacancies_(most) {}

  // Runs `connection` on a new thread. At the limit it first waits for a thread to finish, so that
  // further connections wait in the kernel's queue, which is bounded.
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

  // Waits for all connections to finish.
  void Join() { running_.clear(); }

 private:
  std::counting_semaphore<> vacancies_;
  std::list<std::future<void>> running_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CONNECTION_THREADS_H_
