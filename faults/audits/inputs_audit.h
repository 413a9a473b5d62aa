// Checks that an agent's updates are durable, and that its device's state follows its setpoints.
//
// The audit watches what agents write to their stores. From that it rebuilds each "version" of a
// device, which is the device for one first period and one revision, and lends those to the other
// audits. Every error is Internal, and begins with the name of the promise that is broken.

#ifndef EVENKEEL_FAULTS_AUDITS_INPUTS_AUDIT_H_
#define EVENKEEL_FAULTS_AUDITS_INPUTS_AUDIT_H_

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "evenkeel/v1/control.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "problems/input.h"
#include "runtime/machine/store.h"

namespace evenkeel::faults {

class InputsAudit {
 public:
  // A stored record, with the device that it stands for and that device's model.
  struct Version {
    v1::InputsRecord record;
    v1::Agent agent;
    math::Device device;
    // Whether `agent` and `device` have been filled in, which happens on first use.
    bool built = false;
  };

  // `input` is a Reading::kCluster, and must outlive the audit.
  explicit InputsAudit(const problems::Input& input);

  // Takes each write to any store. An error if an agent goes back to earlier inputs.
  absl::Status Apply(const runtime::Record& write);
  // The agent has lost its store, and starts from its file again.
  void LostStore(const std::string& agent);
  // Excuses the agent's next state from following its last setpoint, because it has died or has
  // no setpoint.
  void LoseTrack(const std::string& agent);

  // The version for that period and revision, or an error if the agent never stored it. The pointer
  // is valid until the next write.
  absl::StatusOr<const Version*> Find(const std::string& agent, int64_t period, uint64_t revision);
  // The version that the agent stored last.
  absl::StatusOr<const Version*> Latest(const std::string& agent);
  // Takes each setpoint that has an x, with its version. An error if it starts from another state
  // than the one that the agent's setpoint of the period before has led to.
  absl::Status Publish(const v1::Setpoint& setpoint, const Version& version);
  // An error if the agent has answered an update before storing it.
  absl::Status Acknowledged(const v1::UpdateResponse& response) const;

  // Whether any agent has stored inputs, so that its device may differ from the scenario's.
  bool varied() const { return varied_; }

 private:
  struct History {
    const v1::Agent* agent = nullptr;
    v1::Terms terms;
    // The oldest comes first. Never empty.
    std::deque<Version> versions;
    uint64_t highest_revision = 0;
    // The state that the agent's last setpoint leads to if it holds until the period ends, and the
    // period and revision of that setpoint.
    std::optional<double> next_state;
    int64_t period = 0;
    uint64_t revision = 0;
  };

  absl::StatusOr<const Version*> Build(const History& history, Version& version) const;

  const problems::Input& input_;
  std::map<std::string, History> histories_;
  bool varied_ = false;
};

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_INPUTS_AUDIT_H_
