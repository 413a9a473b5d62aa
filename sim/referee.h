// Watches a simulated cluster, and keeps the first broken promise.

#ifndef EVENKEEL_SIM_REFEREE_H_
#define EVENKEEL_SIM_REFEREE_H_

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "sim/ledger_audit.h"
#include "sim/result_audit.h"
#include "sim/setpoint_audit.h"

namespace evenkeel {

class Referee {
 public:
  // Both must outlive it. `results` may serve many runs, one after another.
  Referee(const Input& input, ResultAudit& results)
      : input_(input), setpoints_(input), results_(results) {}

  const absl::Status& verdict() const { return verdict_; }
  const LedgerAudit& ledger() const { return ledger_; }
  const SetpointAudit& setpoints() const { return setpoints_; }
  void Fail(const absl::Status& status) { verdict_.Update(status); }

  void Stored(const Record& write);
  void LostStore(const std::string& owner);
  void Published(const v1::Setpoint& setpoint) { Fail(setpoints_.Publish(setpoint)); }
  void SwitchedOff(const std::string& agent) { setpoints_.SwitchOff(agent); }
  void Lowered() { setpoints_.Lowered(); }
  void Claimed(const v1::ClusterStatus& status) { Fail(results_.Check(status)); }
  // Descent is promised only without faults.
  void FaultsBegan() { faultless_ = false; }

  // `calm` says that no trade or clearing is half done.
  void AfterEvent(bool calm);
  // Whether the stores and the devices agree with a status that says the work is done.
  bool Confirms(const v1::ClusterStatus& status);

 private:
  struct Merit {
    double misfit = 0;
    double missed = 0;
    double cost = 0;
    double size = 1;
  };

  void CheckDescent();

  const Input& input_;
  LedgerAudit ledger_;
  SetpointAudit setpoints_;
  ResultAudit& results_;
  absl::Status verdict_;
  bool stored_ = false;
  bool moved_ = false;
  bool faultless_ = true;
  std::optional<Merit> merit_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_SIM_REFEREE_H_
