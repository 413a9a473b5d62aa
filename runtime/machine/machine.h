// The interface of all protocol code. Start here to learn how agents and the coordinator run.
//
// Each agent and the coordinator is a Machine: a deterministic state machine that does no I/O,
// starts no thread and reads no clock. Events and the time go in as arguments. Effects come out as
// data: what to store, which setpoints to publish and what to send. A Host (runtime/machine/host.h)
// carries the effects out, so the gRPC services and the simulator run the very same protocol code.
//
// Machines talk in envelopes (v1::Envelope), each of which is one message with its sender's and its
// receiver's name. Any envelope may be lost, repeated, delayed or overtaken. A "session" is a
// random number that identifies one run of the sender's process, and so changes at each restart.

#ifndef EVENKEEL_RUNTIME_MACHINE_MACHINE_H_
#define EVENKEEL_RUNTIME_MACHINE_MACHINE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/store.h"
#include "runtime/machine/time.h"

namespace evenkeel::runtime {

// The version of the wire format, sent as Batch.format. A receiver refuses a newer one.
inline constexpr uint32_t kMessageFormat = 1;

// The coordinator's name in envelopes and in stores. It is empty, which no agent's name can be.
inline constexpr char kCoordinator[] = "";

// A message that a machine wants sent.
struct Outgoing {
  // Where the receiving neighbour listens. It is empty between an agent and the coordinator: the
  // agent's process knows the coordinator's address, and the coordinator replies on the stream on
  // which it heard from the envelope's `to_session`.
  std::string address;
  v1::Envelope envelope;
};

// A setpoint that an agent wants handed to its device.
struct Publication {
  // Its fields `valid_for`, `next_period_in` and `uptime` are unset. They depend on when a reader
  // gets the setpoint, and are filled in then, from the clock and the two times below.
  v1::Setpoint setpoint;
  // When the setpoint's lease runs out (see Timing::lease).
  Time valid_until = kNever;
  // When the next period of a rolling horizon begins.
  Time next_period = kNever;
};

enum class Level { kInfo, kWarning, kError };

struct LogLine {
  Level level = Level::kInfo;
  // The name of the agent that the line is about, or empty.
  std::string who;
  std::string text;
};

// What machines ask their host to do. The host carries out the first three lists in the order in
// which they are declared, and two guarantees follow from that:
//
//   - No device or peer learns of a change that a crash could still undo.
//   - A device is told to use less before the amount that this frees is sent to a neighbour, so
//     two devices are never told to use the same amount.
struct Effects {
  // These are committed together, or not at all.
  std::vector<Record> writes;
  std::vector<Publication> setpoints;
  std::vector<Outgoing> sends;
  // These are written at once, even if the commit then fails.
  std::vector<LogLine> log;
  // A machine sets this to an error if the process cannot go on and has to end.
  absl::Status fatal;
};

// Receive and Disconnected only change the machine's memory. All effects come from Advance, which
// the host calls after one or more events and when the machine's timer is due.
//
// A process can die between any two calls. Its next run builds a new machine from the committed
// records (runtime/machine/store.h), so whatever has to survive must be in Effects::writes.
//
// All calls come from one thread, and `now` is always a reading of the process's steady clock.
class Machine {
 public:
  virtual ~Machine() = default;

  // The name under which the machine receives envelopes and owns records. It never changes.
  virtual const std::string& name() const = 0;
  // Returns an envelope from this machine to the coordinator, with no body. The host uses it to
  // report a failing store without advancing the machine.
  virtual v1::Envelope HeaderToCoordinator() const = 0;

  // Takes one message. The transport has authenticated `envelope.from()`; the machine must validate
  // everything else in it.
  virtual void Receive(const v1::Envelope& envelope, Time now) = 0;
  // Says that the stream from this session of `from` has ended. It is only a hint that speeds
  // things up: it may never come, and the machine must draw the same conclusion from silence.
  virtual void Disconnected(const std::string& from, uint64_t session, Time now) = 0;
  // Does the work that is due, and appends to `effects` the effects of that and of all events since
  // the last call. Other machines' effects may already be there, and must be left alone. Returns
  // when to call again if no event comes first, or kNever. An earlier call must do no harm.
  virtual Time Advance(Time now, Effects& effects) = 0;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_MACHINE_H_
