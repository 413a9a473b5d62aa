// The one thread of a process that runs its Host.

#ifndef EVENKEEL_RUNTIME_NET_HOST_LOOP_H_
#define EVENKEEL_RUNTIME_NET_HOST_LOOP_H_

#include <atomic>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "runtime/machine/host.h"
#include "runtime/net/routes.h"
#include "runtime/net/system.h"

namespace evenkeel::net {

// It takes all that has come in before each run, so that under load many events share one commit
// and one write on each stream. Thread-safe, unless a method says otherwise.
class HostLoop {
 public:
  // What may wait for the next run. A batch beyond that is dropped.
  static constexpr size_t kMaxEnvelopes = 1 << 17;
  static constexpr size_t kMaxBytes = 64 << 20;

  // All are optional, and called on the loop's thread.
  struct Hooks {
    // After each run. Returns when to be called again, at the latest.
    std::function<runtime::Time(runtime::Time now)> tend;
    // When commits start to fail, and when they work again.
    std::function<void(bool healthy)> on_health;
  };

  ~HostLoop() { Stop(); }

  // What came in earlier has waited. `host` must last until Stop.
  void Start(runtime::Host& host, Hooks hooks);
  // Lets the present run finish. For the thread that called Start.
  void Stop();

  // Ends the loop after the present run.
  void Fail(const absl::Status& why);
  // Not OK once the process has to end.
  absl::Status fatal() const;

  StreamId NewStream() { return ++last_stream_; }
  // Takes a batch that has passed its stream's gate. False if it was dropped.
  bool Deliver(StreamId stream, v1::Batch batch);
  // For each stream that has delivered a batch, after its last.
  void EndStream(StreamId stream);
  void Wake() { alarm_.Ring(); }

  // Has the loop call `task` and then run the host, and waits for that. An error unless all that
  // the task changed is durable; if the loop has ended, the task is not called.
  absl::Status Call(const std::function<void(runtime::Time now)>& task);

  // Only on the loop's thread.
  const Routes& routes() const { return routes_; }

 private:
  struct Arrival {
    StreamId stream;
    // None at the stream's end.
    std::optional<v1::Batch> batch;
  };
  struct Caller {
    const std::function<void(runtime::Time)>* task;
    std::promise<absl::Status> answer;
  };
  struct Inbox {
    std::vector<Arrival> arrivals;
    // Each is a thread that waits, which bounds them.
    std::vector<Caller> callers;
    size_t envelopes = 0;
    size_t bytes = 0;
  };

  void Run(runtime::Host& host, const Hooks& hooks);
  std::optional<Inbox> TakeInbox();
  void Hand(const Arrival& arrival, runtime::Host& host, runtime::Time now);
  void Close();

  mutable std::mutex mutex_;
  Inbox inbox_;
  bool closed_ = false;
  absl::Status fatal_;

  std::atomic<StreamId> last_stream_ = 0;
  Alarm alarm_;
  Routes routes_;
  std::thread thread_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HOST_LOOP_H_
