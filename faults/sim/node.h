// One simulated process, through all its lives: its clock, its disk and its way of dying.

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

class SimulatedNode final : public runtime::Store, public runtime::Outlet {
 public:
  // What a node does to the world. Times are the world's.
  class Surroundings {
   public:
    virtual ~Surroundings() = default;
    virtual void Stored(const runtime::Record& write) = 0;
    virtual void Published(const v1::Setpoint& setpoint) = 0;
    virtual void Sent(const SimulatedNode& node, runtime::Outgoing outgoing) = 0;
    virtual void Logged(const runtime::LogLine& line) = 0;
  };

  // Where in its next commit a doomed process dies.
  enum class Doom { kNone, kBeforeSync, kAfterSync, kAfterPublishing };

  // `names` are those of its machines.
  SimulatedNode(int index, std::vector<std::string> names, Surroundings& surroundings,
                math::Random& random);

  int index() const { return index_; }
  const std::vector<std::string>& names() const { return names_; }
  const std::string& address() const { return address_; }
  void Move();

  // The process's clock at the world's time, and the reverse.
  runtime::Time Clock(runtime::Time now) const;
  runtime::Time WorldTime(runtime::Time reading) const;
  void ScaleClock(double factor, runtime::Time now);

  const runtime::Records& RecordsOf(const std::string& name) { return disk_[name]; }
  void WipeDisk() { disk_.clear(); }

  // Null while the process is down.
  runtime::Host* host() { return host_ ? &*host_ : nullptr; }
  // The headers of the current or last life's machines.
  const std::vector<v1::Envelope>& letterheads() const { return letterheads_; }
  void Start(std::vector<std::unique_ptr<runtime::Machine>> machines);
  void Kill();
  void set_doom(Doom doom) { doom_ = doom; }
  // Runs the host, and returns the world's time of its next timer. If died() then, call Kill.
  runtime::Time Run(runtime::Time now);
  bool died() const { return died_; }

  absl::Status Commit(std::span<const runtime::Record> writes) override;
  void Publish(const runtime::Publication& publication) override;
  void Send(std::vector<runtime::Outgoing>& sends) override;
  void Log(const runtime::LogLine& line) override { surroundings_.Logged(line); }

  // How many faults just now keep it down, paused, or short of disk.
  int holds = 0;
  int pauses = 0;
  int disk_faults = 0;
  // What its wall clock shows at the world's time 0.
  runtime::WallTime wall = std::chrono::seconds(1'750'000'000);

 private:
  int index_;
  std::vector<std::string> names_;
  Surroundings& surroundings_;
  math::Random& random_;
  std::string address_;
  int moves_ = 0;
  // The clock read `reading_` at the world's time `set_at_`.
  runtime::Time reading_;
  runtime::Time set_at_{0};
  double rate_ = 1;
  runtime::Time now_{0};

  std::map<std::string, runtime::Records> disk_;
  std::optional<runtime::Host> host_;
  std::vector<v1::Envelope> letterheads_;
  Doom doom_ = Doom::kNone;
  bool died_ = false;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_NODE_H_
