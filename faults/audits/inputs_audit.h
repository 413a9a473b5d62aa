// Knows each version of each device from the agents' stores, and checks that updates last and that
// a device's state follows its setpoints.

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
  // An agent's device for one horizon and one revision.
  struct Version {
    v1::InputsRecord record;
    v1::Agent agent;
    math::Device device;
    bool sidelined = false;
    bool built = false;
  };

  // `input` is a Reading::kCluster, and must outlive the audit.
  explicit InputsAudit(const problems::Input& input);

  // An error says what is broken, as below.
  absl::Status Apply(const runtime::Record& write);
  void LostStore(const std::string& agent);
  // Its next state need not follow from its last setpoint: it has died, or has none.
  void LoseTrack(const std::string& agent);

  // An error if the agent never stored that version. It is valid until the next write.
  absl::StatusOr<const Version*> Find(const std::string& agent, int64_t period, uint64_t revision);
  absl::StatusOr<const Version*> Latest(const std::string& agent);
  // Takes each setpoint that has an x, with its version.
  absl::Status Publish(const v1::Setpoint& setpoint, const Version& version);
  absl::Status Acknowledged(const v1::UpdateResponse& response) const;

  // Whether any device differs from the scenario's, or may.
  bool varied() const { return varied_; }

 private:
  struct History {
    const v1::Agent* agent = nullptr;
    v1::Terms terms;
    // The newest last.
    std::deque<Version> versions;
    uint64_t highest_revision = 0;
    // What its last setpoint makes of its state, if that holds until the period ends.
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
