// An agent's state machine: its membership, from applying to join to being released, and the
// wiring of its parts. Others use it through make_agent.h.

#ifndef EVENKEEL_AGENT_AGENT_H_
#define EVENKEEL_AGENT_AGENT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "agent/contact.h"
#include "agent/dealer.h"
#include "agent/inputs/inputs.h"
#include "agent/make_agent.h"
#include "agent/publisher.h"

namespace evenkeel::agent {

class Agent final : public AgentMachine {
 public:
  Agent(AgentOptions options, const runtime::Records& records, runtime::Time now);

  const std::string& name() const override { return options_.agent.name(); }
  v1::Envelope Letterhead() const override;
  void Receive(const v1::Envelope& envelope, runtime::Time now) override;
  void Disconnected(const std::string& from, uint64_t session, runtime::Time now) override;
  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override;
  absl::StatusOr<v1::UpdateResponse> Update(const v1::UpdateRequest& request,
                                            runtime::Time now) override;
  const v1::Terms& terms() const override { return ledger_.assignment().terms(); }
  int64_t first_period() const override { return ledger_.first_period(); }

 private:
  // What a report says, as far as it is worth a report of its own when it changes.
  struct Summary {
    runtime::Quanta holding;
    int64_t first_period = 0;
    uint64_t revision = 0;
    uint64_t links = 0;
    uint64_t clearing = 0;
    uint64_t oracle_round = 0;
    v1::SetpointState state = v1::SETPOINT_STATE_WAITING;
    bool busy = false;
    bool unsettled = false;
    bool stalled = false;
    bool paused = false;
    bool operator==(const Summary&) const = default;
    // Whether the agent is stepping on, and nobody waits for that news.
    bool SameCourseAs(const Summary& earlier) const {
      return !paused && !stalled && !unsettled && clearing == earlier.clearing &&
             oracle_round == earlier.oracle_round;
    }
  };

  // Whether a new ledger may take the agent's word for what its device uses.
  bool MayHandOver() const;
  runtime::Time LeaseEnd() const;

  void Obey(const v1::Directive& directive, runtime::Time now);
  bool MayAdopt(const v1::Directive& directive, runtime::Time now) const;
  void Adopt(const v1::Directive& directive, runtime::Time now);
  void Recall();
  // Builds the parts that depend on the assignment.
  void TakeSeat(runtime::Time now);
  void LeaveSeat();
  void StartAnew(const std::string& why);

  // These are in timekeeping.cc.
  bool KnowsTime() const;
  std::optional<double> Moment(runtime::Time now) const;
  void HearTime(const v1::Envelope& envelope, runtime::Time now);
  void HearTime(const v1::Directive& directive, runtime::Time now);
  // Does what the passing of time asks for, and says when to call again.
  runtime::Time KeepTime(runtime::Time now);
  // Moves the horizon to the clock's period, and at least to `least`.
  void Roll(int64_t least, runtime::Time now);
  // When that period of the horizon begins.
  runtime::Time PeriodBegins(size_t index) const;
  runtime::Time StaleAt() const;
  // For how many periods the agent may publish a setpoint.
  size_t Covered(const runtime::Quanta& holding) const;
  // The x that the device has been told to keep to.
  std::vector<double> Followed() const;
  absl::StatusOr<QuantisedDevice> Model();
  // After a change of its inputs.
  void Remodel(runtime::Time now);
  void TakeForwarded(const v1::Directive& directive, runtime::Time now);
  v1::Series FallbackToReport() const;
  runtime::Time Publish(runtime::Time now, runtime::Effects& effects);

  // These are in report.cc.
  Summary Summarise(runtime::Time now) const;
  v1::Envelope MakeReport(const Summary& summary, runtime::Time now) const;

  void Log(runtime::Level level, std::string text) {
    log_.push_back({level, name(), std::move(text)});
  }

  AgentOptions options_;
  math::Random random_;
  uint64_t session_;
  uint64_t incarnation_;
  bool device_stored_ = false;
  Ledger ledger_;
  Inputs inputs_;
  // What the inputs last came to.
  Edition edition_;
  runtime::ClusterClock clock_;
  v1::Report::Receipt receipt_;
  runtime::Timing timing_;
  Contact contact_;
  Publisher publisher_;
  // See Links::vouched. Without a cap the doubt ends by itself at `trusted_at_`.
  bool vouched_ = false;
  runtime::Time trusted_at_;
  runtime::Time lease_start_ = runtime::kLongAgo;

  // Present while the agent is an active member, and the last two while it may trade.
  std::optional<QuantisedDevice> device_;
  std::optional<Links> links_;
  std::optional<Dealer> dealer_;

  Summary reported_;
  Work work_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
  std::string trouble_;
  std::vector<runtime::LogLine> log_;
  absl::Status fatal_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_AGENT_H_
