// One simulated process, across its restarts. It gives the production Host what a real process
// would: a clock, a disk and a way to send. Each can be faulty, and the process can crash in the
// middle of a commit.
//
// There are two kinds of time here. The World's time is the true one, and each node's own clock has
// another origin and may drift. A parameter `now` is the World's time.

#ifndef EVENKEEL_FAULTS_SIM_NODE_H_
#define EVENKEEL_FAULTS_SIM_NODE_H_

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/machine/host.h"
#include "solver/random.h"

namespace evenkeel::sim {

class SimulatedNode final : public runtime::Store, public runtime::EffectSink {
 public:
  // Is told of everything that the node does. The World implements it.
  class Observer {
   public:
    virtual ~Observer() = default;
    virtual void Stored(const runtime::Record& write) = 0;
    virtual void Published(const v1::Setpoint& setpoint) = 0;
    virtual void Sent(const SimulatedNode& node, runtime::Outgoing outgoing) = 0;
    virtual void Logged(const runtime::LogLine& line) = 0;
  };

  // Where the process crashes in its next commit: before the writes are durable, after that but
  // before any setpoint is published, or after publishing, with only some of its messages sent.
  enum class CrashPoint { kNone, kBeforeSync, kAfterSync, kAfterPublishing };

  // `names` are the names of its machines.
  SimulatedNode(int index, std::vector<std::string> names, Observer& observer,
                math::Random& random);

  int index() const { return index_; }
  const std::vector<std::string>& names() const { return names_; }
  const std::string& address() const { return address_; }
  // Gives the node a new address. Messages to the old one are lost.
  void Move();

  // Convert from the World's time to a reading of the node's clock, and back.
  runtime::Time Clock(runtime::Time now) const;
  runtime::Time WorldTime(runtime::Time reading) const;
  // Multiplies the rate of the node's clock, without making it jump.
  void ScaleClock(double factor, runtime::Time now);

  const runtime::Records& RecordsOf(const std::string& name) { return disk_[name]; }
  void WipeDisk() { disk_.clear(); }

  // Null while the process is down.
  runtime::Host* host() { return host_ ? &*host_ : nullptr; }
  // The envelope headers of its machines. They outlast a crash, so that others can be told which
  // sessions have ended.
  const std::vector<v1::Envelope>& headers() const { return headers_; }
  void Start(std::vector<std::unique_ptr<runtime::Machine>> machines);
  void Kill();
  void set_crash_point(CrashPoint crash_point) { crash_point_ = crash_point; }
  // Runs the host, and returns the World's time of its next timer. If it has reached its crash
  // point, died() is true afterwards and the caller must call Kill.
  runtime::Time Run(runtime::Time now);
  bool died() const { return died_; }

  absl::Status Commit(std::span<const runtime::Record> writes) override;
  void Publish(const runtime::Publication& publication) override;
  void Send(std::vector<runtime::Outgoing>& sends) override;
  void Log(const runtime::LogLine& line) override { observer_.Logged(line); }

  // How many faults currently keep the process down, keep it paused, and keep its disk full. They
  // are counts because faults overlap.
  int down_count = 0;
  int pauses = 0;
  int disk_faults = 0;
  // What its wall clock shows at the World's time 0.
  runtime::WallTime wall = std::chrono::seconds(1'750'000'000);

 private:
  int index_;
  std::vector<std::string> names_;
  Observer& observer_;
  math::Random& random_;
  std::string address_;
  int moves_ = 0;
  // The clock read `reading_` at the World's time `set_at_`.
  runtime::Time reading_;
  runtime::Time set_at_{0};
  double rate_ = 1;
  runtime::Time now_{0};

  std::map<std::string, runtime::Records> disk_;
  std::optional<runtime::Host> host_;
  std::vector<v1::Envelope> headers_;
  CrashPoint crash_point_ = CrashPoint::kNone;
  bool died_ = false;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_NODE_H_
