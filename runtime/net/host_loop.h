// The event loop of a service: the one thread that runs the process's Host
// (runtime/machine/host.h). gRPC and HTTP threads never touch a machine. They put batches and tasks
// into the loop's inbox.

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

// Each turn of the loop takes the whole inbox and then runs the host once, so that under load many
// events share one commit and one write on each stream. Thread-safe, unless a method says
// otherwise.
class HostLoop {
 public:
  // The limits of the inbox. A batch that would exceed them is dropped, as a network might drop it.
  static constexpr size_t kMaxEnvelopes = 1 << 17;
  static constexpr size_t kMaxBytes = 64 << 20;

  // Both are optional, and are called on the loop's thread.
  struct Hooks {
    // Is called after each run of the host. It returns the latest time at which to call it again.
    std::function<runtime::Time(runtime::Time now)> after_run;
    // Is called when commits start to fail, and when they work again.
    std::function<void(bool healthy)> on_health;
  };

  ~HostLoop() { Stop(); }

  // Starts the thread, which first handles all that has come in so far. `host` must last until
  // Stop.
  void Start(runtime::Host& host, Hooks hooks);
  // Lets the present run finish, and joins the thread. Only the thread that called Start may call
  // it.
  void Stop();

  // Ends the loop after the present run, and makes `why` the value of fatal().
  void Fail(const absl::Status& why);
  // Not OK once the process has to end.
  absl::Status fatal() const;

  StreamId NewStream() { return ++last_stream_; }
  // Queues a batch that its stream's StreamAuthoriser has accepted. Returns false if it was
  // dropped.
  bool Deliver(StreamId stream, v1::Batch batch);
  // Tells the machines that a stream has ended. Call it for each stream that has delivered a batch,
  // after its last one.
  void EndStream(StreamId stream);
  // Makes the loop take a turn, so that its hooks are called.
  void Wake() { alarm_.Wake(); }

  // Has the loop call `task` and then run the host, and waits for both. Returns OK only if all that
  // the task changed is durable. If the loop has ended, the task is not called. The loop's own
  // thread must not call this, since it would wait for itself.
  absl::Status Call(const std::function<void(runtime::Time now)>& task);

  // Only the loop's thread may use it.
  const Routes& routes() const { return routes_; }

 private:
  struct Arrival {
    StreamId stream;
    // Nullopt marks the end of the stream.
    std::optional<v1::Batch> batch;
  };
  struct Caller {
    const std::function<void(runtime::Time)>* task;
    std::promise<absl::Status> answer;
  };
  struct Inbox {
    std::vector<Arrival> arrivals;
    // These need no limit of their own, since each is a blocked thread of a bounded pool.
    std::vector<Caller> callers;
    // The totals over `arrivals`.
    size_t envelopes = 0;
    size_t bytes = 0;
  };

  void Run(runtime::Host& host, const Hooks& hooks);
  // Returns nullopt once the loop is closed.
  std::optional<Inbox> TakeInbox();
  void Dispatch(const Arrival& arrival, runtime::Host& host, runtime::Time now);
  void Close();

  mutable std::mutex mutex_;
  Inbox inbox_;          // Guarded by mutex_.
  bool closed_ = false;  // Guarded by mutex_.
  absl::Status fatal_;   // Guarded by mutex_.

  std::atomic<StreamId> last_stream_ = 0;
  Alarm alarm_;
  Routes routes_;
  std::thread thread_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HOST_LOOP_H_
