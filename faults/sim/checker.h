// Watches a simulated cluster, and keeps the first broken promise.

#ifndef EVENKEEL_FAULTS_SIM_CHECKER_H_
#define EVENKEEL_FAULTS_SIM_CHECKER_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "faults/audits/inputs_audit.h"
#include "faults/audits/ledger_audit.h"
#include "faults/audits/result_audit.h"
#include "faults/audits/setpoint_audit.h"

namespace evenkeel::sim {

class Checker {
 public:
  // Both must outlive it. `results` may serve many runs, one after another.
  Checker(const problems::Input& input, faults::ResultAudit& results)
      : input_(input), inputs_(input), setpoints_(input), results_(results) {}

  const absl::Status& verdict() const { return verdict_; }
  const faults::LedgerAudit& ledger() const { return ledger_; }
  const faults::SetpointAudit& setpoints() const { return setpoints_; }
  // The periods that the horizon has moved by, and the updates that were acknowledged.
  int64_t rolls() const { return books_.first_period(); }
  int64_t updates() const { return updates_; }
  void Fail(const absl::Status& status) { verdict_.Update(status); }

  void Stored(const runtime::Record& write);
  void LostStore(const std::string& owner);
  void Died(const std::string& agent) { inputs_.LoseTrack(agent); }
  void Published(const v1::Setpoint& setpoint);
  void Acknowledged(const v1::UpdateResponse& response);
  void SwitchedOff(const std::string& agent) { setpoints_.SwitchOff(agent); }
  void Lowered() { setpoints_.Lowered(); }
  void Claimed(const v1::ClusterStatus& status);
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

  // Null for an agent that plays no part.
  using VersionOf =
      std::function<absl::StatusOr<const faults::InputsAudit::Version*>(const std::string&)>;

  // Whether the problem may differ from the scenario's.
  bool Varied() const { return inputs_.varied() || !total_.empty(); }
  void FollowTotal(const v1::LedgerRecord& ledger);
  // The scenario with those versions of its devices, and the current total.
  absl::StatusOr<problems::Input> Compose(const VersionOf& version_of) const;
  void CheckDescent(const problems::Input& input);

  const problems::Input& input_;
  faults::LedgerAudit ledger_;
  faults::InputsAudit inputs_;
  faults::SetpointAudit setpoints_;
  faults::ResultAudit& results_;
  absl::Status verdict_;
  bool stored_ = false;
  bool moved_ = false;
  bool faultless_ = true;
  std::optional<Merit> merit_;
  // The last ledger that was founded. Its total is empty while that is the scenario's.
  v1::LedgerRecord books_;
  std::vector<double> total_;
  bool rolls_ = false;
  int64_t updates_ = 0;
  std::string last_claim_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_CHECKER_H_
