// Runs the machines of one process, and carries out their effects in the order that makes them
// safe. Not thread-safe: one thread makes every call.

#ifndef EVENKEEL_RUNTIME_MACHINE_HOST_H_
#define EVENKEEL_RUNTIME_MACHINE_HOST_H_

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/store.h"

namespace evenkeel::runtime {

// Where effects leave the process.
class Outlet {
 public:
  virtual ~Outlet() = default;

  virtual void Publish(const Publication& publication) = 0;
  // Must not block. It may move from `sends`, and may drop any of them.
  virtual void Send(std::vector<Outgoing>& sends) = 0;
  virtual void Log(const LogLine& line) = 0;
};

// Messages between two machines of one host never leave it. They wait for no commit, since both
// machines share the store, unless they carry an amount: the giver's device has to be told first.
//
// When a commit fails the host stands still, as if paused, and tries again until it succeeds. It
// only tells the coordinator why.
class Host {
 public:
  // `store` and `outlet` must outlive the host.
  Host(std::vector<std::unique_ptr<Machine>> machines, Store& store, Outlet& outlet);

  // These three only note the event. Call Run after one or many of them.
  void Deliver(const v1::Envelope& envelope, Time now);
  void Disconnected(const std::string& to, const std::string& from, uint64_t session, Time now);
  // After a direct call to a machine.
  void Touch(const std::string& name);

  // Returns when to call it again, at the latest.
  Time Run(Time now);

  // Not OK while commits fail.
  const absl::Status& store_status() const { return store_status_; }
  // Not OK once the process has to end.
  const absl::Status& fatal() const { return effects_.fatal; }

 private:
  struct Slot {
    std::unique_ptr<Machine> machine;
    Time wake = kNever;
    bool touched = false;
  };

  void Touch(int index);
  void AdvanceTouched(Time now);
  void DeliverLocally(size_t first_send, bool committed, Time now);
  bool Commit(Time now);

  Store& store_;
  Outlet& outlet_;
  std::vector<Slot> slots_;
  absl::flat_hash_map<std::string, int> index_;
  std::vector<int> touched_;
  std::set<std::pair<Time, int>> wakes_;
  Effects effects_;
  absl::Status store_status_;
  Time retry_at_ = kLongAgo;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_HOST_H_
