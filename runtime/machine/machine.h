// The shape of all protocol code: events and the time go in, and effects come out. A machine does
// no I/O and reads no clock, so gRPC and the simulator drive the very same code.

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

// The value of Batch.format.
inline constexpr uint32_t kMessageFormat = 1;

// The coordinator's name in envelopes and in stores. No agent has it.
inline constexpr char kCoordinator[] = "";

struct Outgoing {
  // Where a neighbour listens. Empty to and from the coordinator, which answers on the stream that
  // `to_session` came by.
  std::string address;
  v1::Envelope envelope;
};

struct Publication {
  // Without `valid_for`, `next_period_in` and `uptime`, which depend on when it is handed to a
  // reader.
  v1::Setpoint setpoint;
  Time valid_until = kNever;
  Time next_period = kNever;
};

enum class Level { kInfo, kWarning, kError };

struct LogLine {
  Level level = Level::kInfo;
  std::string who;
  std::string text;
};

// To be carried out in this order. Writes are durable before any device or peer learns of them, and
// a setpoint is lowered before the amount that it frees is sent.
struct Effects {
  std::vector<Record> writes;
  std::vector<Publication> setpoints;
  std::vector<Outgoing> sends;
  std::vector<LogLine> log;
  // Not OK if the process has to end.
  absl::Status fatal;
};

class Machine {
 public:
  virtual ~Machine() = default;

  virtual const std::string& name() const = 0;
  // A header from this machine to the coordinator.
  virtual v1::Envelope Letterhead() const = 0;

  // The transport vouches for `envelope.from()`. Nothing else in it is trusted.
  virtual void Receive(const v1::Envelope& envelope, Time now) = 0;
  // The stream from that session has ended. Only a hint: silence has the same effect, later.
  virtual void Disconnected(const std::string& from, uint64_t session, Time now) = 0;
  // Runs what is due, appends the effects of all events so far, and says when to call again.
  virtual Time Advance(Time now, Effects& effects) = 0;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_MACHINE_H_
