// The Host runs the machines of one process (runtime/machine/machine.h) and carries out their
// effects. It is the one place that enforces the order on which the ledger's safety rests:
//
//   1. commit the writes to the Store,
//   2. publish the setpoints to the devices,
//   3. send the messages.
//
// The host has no thread, socket or clock of its own. Its owner, net::HostLoop in a service and
// sim::SimulatedNode in the simulator, drives it like this:
//
//   while (true) {
//     for (each envelope that has arrived) host.Deliver(envelope, now);
//     const Time wake = host.Run(now);
//     sleep until `wake`, or until an envelope arrives;
//   }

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

// Receives the effects that leave the process: everything but the writes, which go to the Store.
class EffectSink {
 public:
  virtual ~EffectSink() = default;

  // Hands a setpoint to its device. The host sends the messages that depend on it only after this
  // has returned.
  virtual void Publish(const Publication& publication) = 0;
  // Sends the messages, without blocking. It may move from `sends`. It may also drop any of them,
  // since the protocol repeats what matters.
  virtual void Send(std::vector<Outgoing>& sends) = 0;
  virtual void Log(const LogLine& line) = 0;
};

// All machines of a host share one store, and one Run makes at most one commit for all of them.
//
// A message between two machines of the same host is delivered directly. It need not wait for the
// commit, since a crash loses the sender's and the receiver's changes together. The exception is a
// message that transfers an amount, which waits until the giver's device has its new setpoint.
//
// While commits fail, the host behaves like a paused process: it drops incoming messages, advances
// no machine, and holds back all setpoints and messages. It retries the commit until that succeeds,
// and meanwhile sends nothing but a notice that tells the coordinator what is wrong.
//
// Not thread-safe: one thread makes every call.
class Host {
 public:
  // The machines must have distinct names. `store` and `sink` must outlive the host.
  Host(std::vector<std::unique_ptr<Machine>> machines, Store& store, EffectSink& sink);

  // Deliver, Disconnected and Touch only record an event, which has no effect outside until the
  // next Run. Several events may share one Run, and so one commit.

  // Passes the envelope to the machine that it is addressed to, or drops it if there is none here.
  void Deliver(const v1::Envelope& envelope, Time now);
  // Tells the machine `to` that the stream from this session of `from` has ended.
  void Disconnected(const std::string& to, const std::string& from, uint64_t session, Time now);
  // Has the next Run advance the machine `name`. Call it after changing that machine by a direct
  // call, such as an operator's update.
  void Touch(const std::string& name);

  // Advances every machine that has had an event or whose timer is due, and carries out the
  // effects. Returns the latest time at which Run must be called again: `now` if work is left, and
  // kNever if only an event can cause any.
  Time Run(Time now);

  // The error of the last commit, or OK if that succeeded.
  const absl::Status& store_status() const { return store_status_; }
  // Not OK once a machine has asked for the process to end. Ending it is up to the owner.
  const absl::Status& fatal() const { return effects_.fatal; }

 private:
  struct Slot {
    std::unique_ptr<Machine> machine;
    // What the machine's last Advance returned.
    Time wake = kNever;
    // Whether the slot is listed in `touched_`.
    bool touched = false;
  };

  void Touch(int index);
  void AdvanceTouched(Time now);
  // Delivers and removes those of `effects_.sends`, from index `first_send` on, that are addressed
  // to this host's machines. Transfers of amounts stay in the list unless `committed` is true.
  void DeliverLocally(size_t first_send, bool committed, Time now);
  // Tries to commit the pending writes, unless a retry is not due yet. Returns whether all writes
  // so far are durable.
  bool Commit(Time now);

  Store& store_;
  EffectSink& sink_;
  std::vector<Slot> slots_;
  // The index in `slots_` of each machine, by its name.
  absl::flat_hash_map<std::string, int> index_;
  // The slots to advance next, in the order of their first events.
  std::vector<int> touched_;
  // The machines' timers, as (time, slot), earliest first. A slot has at most one.
  std::set<std::pair<Time, int>> wakes_;
  // The effects that have not been carried out yet. They outlast a Run only if its commit fails.
  Effects effects_;
  absl::Status store_status_;
  // After a failed commit, the earliest time for the next attempt.
  Time retry_at_ = kLongAgo;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_HOST_H_
