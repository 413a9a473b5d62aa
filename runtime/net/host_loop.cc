#include "runtime/net/host_loop.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/check.h"

namespace evenkeel::net {
namespace {

absl::Status Ending() { return absl::UnavailableError("the process is ending"); }

}  // namespace

void HostLoop::Start(runtime::Host& host, Hooks hooks) {
  EK_CHECK(!thread_.joinable());
  thread_ = std::thread([this, &host, hooks = std::move(hooks)] { Run(host, hooks); });
}

void HostLoop::Stop() {
  Close();
  if (thread_.joinable()) thread_.join();
}

void HostLoop::Close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  for (Caller& caller : inbox_.callers) caller.answer.set_value(Ending());
  inbox_ = {};
  alarm_.Wake();
}

void HostLoop::Fail(const absl::Status& why) {
  Close();
  const std::lock_guard lock(mutex_);
  fatal_.Update(why);
}

absl::Status HostLoop::fatal() const {
  const std::lock_guard lock(mutex_);
  return fatal_;
}

bool HostLoop::Deliver(StreamId stream, v1::Batch batch) {
  const size_t envelopes = batch.envelopes_size();
  const size_t bytes = batch.ByteSizeLong();
  {
    const std::lock_guard lock(mutex_);
    if (closed_ || envelopes == 0 || inbox_.envelopes + envelopes > kMaxEnvelopes ||
        inbox_.bytes + bytes > kMaxBytes) {
      return false;
    }
    inbox_.envelopes += envelopes;
    inbox_.bytes += bytes;
    inbox_.arrivals.push_back({stream, std::move(batch)});
  }
  alarm_.Wake();
  return true;
}

void HostLoop::EndStream(StreamId stream) {
  const std::lock_guard lock(mutex_);
  if (!closed_) inbox_.arrivals.push_back({stream, std::nullopt});
  alarm_.Wake();
}

absl::Status HostLoop::Call(const std::function<void(runtime::Time now)>& task) {
  std::future<absl::Status> answer;
  {
    const std::lock_guard lock(mutex_);
    if (closed_) return Ending();
    answer = inbox_.callers.emplace_back(Caller{.task = &task}).answer.get_future();
  }
  alarm_.Wake();
  return answer.get();
}

std::optional<HostLoop::Inbox> HostLoop::TakeInbox() {
  const std::lock_guard lock(mutex_);
  if (closed_) return std::nullopt;
  return std::exchange(inbox_, {});
}

void HostLoop::Run(runtime::Host& host, const Hooks& hooks) {
  bool healthy = true;
  while (std::optional<Inbox> inbox = TakeInbox()) {
    const runtime::Time now = Uptime();
    for (const Arrival& arrival : inbox->arrivals) Dispatch(arrival, host, now);
    for (const Caller& caller : inbox->callers) (*caller.task)(now);
    runtime::Time wake = host.Run(now);

    const absl::Status& store = host.store_status();
    if (std::exchange(healthy, store.ok()) != store.ok() && hooks.on_health) {
      hooks.on_health(healthy);
    }
    for (Caller& caller : inbox->callers) caller.answer.set_value(store);
    // Retrying cannot mend a damaged store. The process ends, and its next start moves the store
    // aside.
    if (absl::IsDataLoss(store)) {
      Fail(absl::DataLossError(absl::StrCat("the store is damaged: ", store.message())));
    }
    // The machine's own code is replaced, so that the exit status never blames the command line.
    if (!host.fatal().ok()) Fail(absl::AbortedError(host.fatal().message()));

    if (hooks.after_run) wake = std::min(wake, hooks.after_run(now));
    // Free the batches before sleeping, rather than hold them until the next turn.
    *inbox = {};
    alarm_.SleepUntil(wake);
  }
}

void HostLoop::Dispatch(const Arrival& arrival, runtime::Host& host, runtime::Time now) {
  if (!arrival.batch) {
    for (const Route& lost : routes_.End(arrival.stream)) {
      host.Disconnected(lost.to, lost.from, lost.session, now);
    }
    return;
  }
  for (const v1::Envelope& envelope : arrival.batch->envelopes()) {
    routes_.Note({envelope.to(), envelope.from(), envelope.session()}, arrival.stream);
    host.Deliver(envelope, now);
  }
}

}  // namespace evenkeel::net
