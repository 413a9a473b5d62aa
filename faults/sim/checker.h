// Checks a simulated cluster against the project's promises (docs/reference/promises.md). The
// simulator reports every write, setpoint and status to the Checker, which passes them to the
// audits in faults/audits/ and keeps the first violation.
//
// One check is its own, that of descent: without faults, and while the inputs stay the same, the
// holdings never get worse.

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
  // Both arguments must outlive the checker. `results` may serve many runs, one after another.
  Checker(const problems::Input& input, faults::ResultAudit& results)
      : input_(input), inputs_(input), setpoints_(input), results_(results) {}

  // The first violation, or OK if there has been none.
  const absl::Status& verdict() const { return verdict_; }
  const faults::LedgerAudit& ledger() const { return ledger_; }
  const faults::SetpointAudit& setpoints() const { return setpoints_; }
  // How many periods the horizon has moved by, and how many updates were acknowledged.
  int64_t rolls() const { return ledger_record_.first_period(); }
  int64_t updates() const { return updates_; }
  // Records `status` as the verdict, if it is an error and the first one.
  void Fail(const absl::Status& status) { verdict_.Update(status); }

  // Each of these reports something that has just happened in the cluster.
  void Stored(const runtime::Record& write);
  void LostStore(const std::string& owner);
  void Died(const std::string& agent) { inputs_.LoseTrack(agent); }
  void Published(const v1::Setpoint& setpoint);
  void Acknowledged(const v1::UpdateResponse& response);
  void SwitchedOff(const std::string& agent) { setpoints_.SwitchOff(agent); }
  void Lowered() { setpoints_.Lowered(); }
  // Checks the result that the coordinator claims in `status`, unless it is `working` or `stopped`.
  void Claimed(const v1::ClusterStatus& status);
  // Turns off the check of descent, which is promised only without faults.
  void FaultsBegan() { faultless_ = false; }

  // Runs the checks that are due after an event. `calm` says that no trade or clearing is half
  // done, which the checks of the sum and of descent require.
  void AfterEvent(bool calm);
  // Whether the stores and the published setpoints agree with a status that says the work is done.
  bool Confirms(const v1::ClusterStatus& status);

 private:
  // How good the holdings are. Descent compares the first three members, in this order.
  struct Merit {
    // By how much the holdings differ from what the devices can use.
    double misfit = 0;
    // How much of the devices' goals is missed.
    double missed = 0;
    double cost = 0;
    // The magnitude of the holdings, which scales the tolerance for rounding.
    double size = 1;
  };

  // Looks up the version of an agent's inputs, and gives null for an agent that plays no part.
  using VersionOf =
      std::function<absl::StatusOr<const faults::InputsAudit::Version*>(const std::string&)>;

  // Whether updates or a rolling horizon may have made the problem differ from the scenario's.
  bool Varied() const { return inputs_.varied() || !total_.empty(); }
  // Tracks the total through updates and moves of the horizon.
  void FollowTotal(const v1::LedgerRecord& ledger);
  // Returns the scenario with those versions of its devices, and with the current total.
  absl::StatusOr<problems::Input> Compose(const VersionOf& version_of) const;
  void CheckDescent(const problems::Input& input);

  const problems::Input& input_;
  faults::LedgerAudit ledger_;
  faults::InputsAudit inputs_;
  faults::SetpointAudit setpoints_;
  faults::ResultAudit& results_;
  absl::Status verdict_;
  // Whether anything was stored since the ledger was last checked, and since its sum was.
  bool stored_ = false;
  bool moved_ = false;
  bool faultless_ = true;
  std::optional<Merit> merit_;
  // The coordinator's last record of a founded ledger.
  v1::LedgerRecord ledger_record_;
  // The total over the current horizon. It is empty while that is still the scenario's.
  std::vector<double> total_;
  bool rolls_ = false;
  int64_t updates_ = 0;
  std::string last_claim_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_CHECKER_H_
