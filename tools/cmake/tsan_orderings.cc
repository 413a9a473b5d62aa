// Shows ThreadSanitizer the orderings that the plain gRPC library keeps out of its sight. Each
// function here stands in for the library's own, and calls it.

#include <dlfcn.h>

#include <cstddef>

#include "absl/synchronization/mutex.h"
#include "grpc/grpc.h"
#include "grpcpp/support/server_callback.h"

// Their header comes only with a compiler's sanitizers, which the linter lacks.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" void __tsan_acquire(void* address);
extern "C" void __tsan_release(void* address);
// NOLINTEND(readability-identifier-naming)

namespace {

// The library's function of the same name as the caller.
template <typename Function>
[[gnu::noinline]] Function* Replaced() {
  Dl_info caller;
  dladdr(__builtin_return_address(0), &caller);
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, caller.dli_sname));
}

char servers_started;
char calls_ended;

}  // namespace

void absl::Mutex::Lock() {
  static auto* const lock = Replaced<void(Mutex*)>();
  lock(this);
  __tsan_acquire(this);
}

void absl::Mutex::Unlock() {
  static auto* const unlock = Replaced<void(Mutex*)>();
  // A wait on a condition may have locked it again, without a call of Lock.
  __tsan_acquire(this);
  __tsan_release(this);
  unlock(this);
}

// A batch of operations starts before it completes, and a server before any of its calls.
grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  static auto* const start = Replaced<decltype(grpc_call_start_batch)>();
  __tsan_release(tag);
  return start(call, ops, nops, tag, reserved);
}

void grpc_server_start(grpc_server* server) {
  static auto* const start = Replaced<decltype(grpc_server_start)>();
  __tsan_release(&servers_started);
  start(server);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  static auto* const next = Replaced<decltype(grpc_completion_queue_next)>();
  const grpc_event event = next(cq, deadline, reserved);
  if (event.type == GRPC_OP_COMPLETE) __tsan_acquire(event.tag);
  __tsan_acquire(&servers_started);
  return event;
}

// All reactions of a call end before its OnDone, and all calls before their server.
void grpc::internal::ServerCallbackCall::ScheduleOnDone(bool inline_ondone) {
  static auto* const schedule = Replaced<void(ServerCallbackCall*, bool)>();
  __tsan_acquire(&callbacks_outstanding_);
  schedule(this, inline_ondone);
}

void grpc_call_unref(grpc_call* call) {
  static auto* const unref = Replaced<decltype(grpc_call_unref)>();
  __tsan_release(&calls_ended);
  unref(call);
}

void grpc_server_destroy(grpc_server* server) {
  static auto* const destroy = Replaced<decltype(grpc_server_destroy)>();
  destroy(server);
  __tsan_acquire(&calls_ended);
}
