#include "coordinator/team/team_coordinator.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "coordinator/team/team_roll.h"
#include "problems/team/epoch_records.h"
#include "runtime/machine/amounts.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/random.h"

namespace evenkeel::coordinator {
namespace {

class TeamCoordinator final : public Coordinator, problems::AggregatorContext {
 public:
  TeamCoordinator(const problems::TeamKind& kind, TeamRoll roll, const runtime::Records& records,
                  uint64_t session, runtime::Time now)
      : kind_(kind), roll_(std::move(roll)), session_(session), notebook_(records), now_(now) {
    SeatAggregator();
  }

  const std::string& name() const override { return name_; }

  v1::Envelope Letterhead() const override {
    v1::Envelope envelope;
    envelope.set_incarnation(roll_.id());
    envelope.set_session(session_);
    return envelope;
  }

  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    now_ = now;
    if (envelope.has_trouble()) roll_.NoteTrouble(envelope);
    if (envelope.has_work()) HearWork(envelope);
    if (envelope.has_report() && envelope.session() != 0 && envelope.incarnation() != 0) {
      HearReport(envelope);
    }
  }

  void Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) override {
    roll_.Disconnected(from, session);
  }

  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    now_ = now;
    runtime::Time wake = judge_->Advance(now);
    if (pushed_directory_ != roll_.directory_version() && now >= next_push_) {
      pushed_directory_ = roll_.directory_version();
      next_push_ = now + timing_.retry / 4;
      DirectAll();
    }
    if (pushed_directory_ != roll_.directory_version()) wake = std::min(wake, next_push_);
    for (const int agent : std::exchange(due_, {})) Direct(agent);
    wake = std::min(wake, PutQuestions());

    if (std::optional<std::string> record = roll_.TakeChange()) {
      effects.writes.push_back({name_, runtime::kTeamKey, std::move(record)});
    }
    notebook_.TakeWrites(name_, effects.writes);
    for (v1::Envelope& envelope : outbox_) {
      ++messages_;
      bytes_ += static_cast<int64_t>(envelope.ByteSizeLong());
      effects.sends.push_back({.envelope = std::move(envelope)});
    }
    outbox_.clear();
    for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
    log_.clear();
    return wake;
  }

  v1::ClusterStatus Status(runtime::Time now) const override {
    v1::ClusterStatus status = roll_.Describe(now);
    status.set_team(kind_.name);
    status.set_epoch(epoch_);
    status.set_refusal(Refusal());
    status.set_quiet(judge_->Quiet());
    v1::Result& result = *status.mutable_result() = result_;
    // An agent that has not been heard since the start may come with other data.
    const bool finished = finished_at_ != runtime::kNever && roll_.AllHeard();
    if (!finished || Counting(now)) result.set_status(v1::STATUS_WORKING);
    if (!finished) ExplainWait(status);
    result.set_problem(config().roster.problem());
    result.set_method(config().roster.method());
    result.mutable_counts()->set_messages(
        runtime::WrappingSum(roll_.counts().messages(), messages_));
    result.mutable_counts()->set_bytes(runtime::WrappingSum(roll_.counts().bytes(), bytes_));
    return status;
  }

  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& /*request*/,
                                              runtime::Time /*now*/) override {
    return absl::FailedPreconditionError(
        absl::StrCat("a ", kind_.name, " has no holdings to release; to go on without an agent, ",
                     "restart the coordinator with a roster that lacks it"));
  }

  void Pause(bool paused) override {
    paused_ = paused;
    DirectAll();
  }

 private:
  // The open question, as one agent is concerned.
  struct Enquiry {
    std::string question;
    std::optional<std::string> answer;
    runtime::Time ask_at = runtime::kLongAgo;
    runtime::Duration patience{0};
  };

  const problems::TeamConfig& config() const override { return roll_.config(); }
  bool paused() const override { return paused_; }
  bool Present(int agent) const override {
    return roll_.Briefed(agent) && !roll_.Silent(agent, now_);
  }

  void AskEach(std::vector<std::string> questions) override {
    EK_CHECK(std::ssize(questions) == config().size());
    ++question_;
    enquiries_.assign(questions.size(), {});
    for (size_t agent = 0; agent < questions.size(); ++agent) {
      enquiries_[agent].question = std::move(questions[agent]);
    }
  }

  void Tell(int agent, std::string message) override {
    if (roll_.Briefed(agent)) PostWork(agent, std::move(message), 0);
  }

  void Announce(v1::Result result) override {
    result_ = std::move(result);
    if (result_.status() == v1::STATUS_WORKING || result_.status() == v1::STATUS_UNSPECIFIED) {
      finished_at_ = runtime::kNever;
    } else if (finished_at_ == runtime::kNever) {
      finished_at_ = now_;
      DirectAll();
    }
  }

  void Keep(const std::string& key, std::optional<std::string> value) override {
    notebook_.Keep(key, std::move(value));
  }

  void Refuse(const absl::Status& why) override {
    if (!refusal_.empty()) return;
    refusal_ = std::string(why.message());
    log_.push_back(
        {runtime::Level::kWarning, "", "the agents' inputs do not fit together: " + refusal_});
  }

  uint32_t Tag() const { return problems::EpochTag(roll_.id(), epoch_); }

  void SeatAggregator() {
    judge_.reset();
    epoch_ = roll_.epoch();
    if (roll_.opened()) notebook_.Clear();
    log_.push_back({runtime::Level::kInfo, "",
                    absl::StrCat(roll_.opened() ? "opens" : "resumes", " epoch ", epoch_)});
    enquiries_.clear();
    refusal_.clear();
    Announce({});
    DirectAll();
    judge_ = kind_.aggregator(runtime::Records(notebook_.records()), *this, now_);
  }

  void HearReport(const v1::Envelope& envelope) {
    const std::optional<int> known = roll_.Speaker(envelope.from(), envelope.session());
    const bool was_at_work = known && roll_.Briefed(*known);
    const absl::StatusOr<std::optional<int>> agent = roll_.Receive(envelope, session_, now_);
    if (epoch_ != roll_.epoch()) SeatAggregator();
    if (agent.ok() && agent->has_value()) {
      due_.insert(**agent);
      if (!was_at_work && !enquiries_.empty()) enquiries_[**agent].ask_at = runtime::kLongAgo;
      return;
    }
    v1::Directive& reply =
        PostDirective(envelope.from(), envelope.session(), envelope.report().clock());
    if (agent.ok()) return;
    reply.set_refusal(std::string(agent.status().message()));
    log_.push_back({runtime::Level::kWarning, envelope.from(), "is refused: " + reply.refusal()});
  }

  void HearWork(const v1::Envelope& envelope) {
    const v1::Work& work = envelope.work();
    const std::optional<int> agent = roll_.Speaker(envelope.from(), envelope.session());
    if (!agent || !roll_.Briefed(*agent) || work.tag() != Tag()) return;
    if (work.question() == 0) return judge_->Hear(*agent, work.body(), now_);
    if (enquiries_.empty() || work.question() != question_ || envelope.to_session() != session_) {
      return;
    }
    if (!enquiries_[*agent].answer) enquiries_[*agent].answer = work.body();
    if (std::ranges::any_of(enquiries_, [](const Enquiry& one) { return !one.answer; })) return;
    std::vector<std::string> answers;
    answers.reserve(enquiries_.size());
    for (Enquiry& enquiry : enquiries_) answers.push_back(std::move(enquiry.answer).value_or(""));
    enquiries_.clear();
    judge_->Gathered(answers, now_);
  }

  runtime::Time PutQuestions() {
    runtime::Time wake = runtime::kNever;
    for (int agent = 0; agent < std::ssize(enquiries_); ++agent) {
      Enquiry& enquiry = enquiries_[agent];
      if (enquiry.answer || !Present(agent)) continue;
      if (now_ >= enquiry.ask_at) {
        PostWork(agent, enquiry.question, question_);
        enquiry.patience = std::clamp(2 * enquiry.patience, timing_.retry, timing_.heartbeat);
        enquiry.ask_at = now_ + enquiry.patience;
      }
      wake = std::min(wake, enquiry.ask_at);
    }
    return wake;
  }

  void DirectAll() {
    for (int agent = 0; agent < config().size(); ++agent) due_.insert(agent);
  }

  void Direct(int agent) {
    const TeamRoll::Seat& seat = roll_.seat(agent);
    if (seat.session == 0 || seat.disconnected) return;
    v1::Directive& directive =
        PostDirective(config().name(agent), seat.session, seat.report.clock());
    directive.set_member(true);
    directive.set_paused(paused_);
    const bool briefed = roll_.Briefed(agent);
    if (!briefed) {
      directive.mutable_team()->mutable_briefing()->set_epoch(epoch_);
      *directive.mutable_team()->mutable_briefing()->mutable_roster() = config().roster;
    }
    if (!briefed || seat.report.team().directory() != roll_.directory_version()) {
      *directive.mutable_team()->mutable_directory() = roll_.Directory();
    }
    if (finished_at_ != runtime::kNever && !Counted(agent))
      directive.mutable_team()->set_roll_call(true);
  }

  // Whether the agent has reported its traffic up to the result.
  bool Counted(int agent) const {
    return runtime::Time(roll_.seat(agent).report.echo()) >= finished_at_;
  }

  bool Counting(runtime::Time now) const {
    if (now >= finished_at_ + timing_.heartbeat) return false;
    for (int agent = 0; agent < config().size(); ++agent) {
      if (!Counted(agent)) return true;
    }
    return false;
  }

  std::string Refusal() const {
    for (int agent = 0; agent < config().size(); ++agent) {
      const std::string& refusal = roll_.seat(agent).report.team().refusal();
      if (roll_.Briefed(agent) && !refusal.empty()) {
        return absl::StrCat(AgentLabel(config().name(agent)), ": ", refusal);
      }
    }
    return refusal_;
  }

  static void ExplainWait(v1::ClusterStatus& status) {
    std::string reason = status.refusal();
    for (const v1::MemberStatus& member : status.members()) {
      if (!reason.empty() || member.state() == v1::MemberStatus::STATE_RUNNING) continue;
      reason = "waiting for " + AgentLabel(member.name());
    }
    if (reason.empty()) reason = status.result().reason();
    status.mutable_result()->set_reason(reason.empty() ? "the agents are at work" : reason);
  }

  v1::Directive& PostDirective(const std::string& to, uint64_t session, int64_t echo) {
    v1::Envelope& envelope = outbox_.emplace_back(Letterhead());
    envelope.set_to(to);
    envelope.set_to_session(session);
    envelope.mutable_directive()->set_clock(now_.count());
    envelope.mutable_directive()->set_echo(echo);
    return *envelope.mutable_directive();
  }

  void PostWork(int agent, std::string message, uint64_t question) {
    v1::Envelope& envelope = outbox_.emplace_back();
    envelope.set_to(config().name(agent));
    envelope.set_session(session_);
    envelope.set_to_session(roll_.seat(agent).session);
    envelope.mutable_work()->set_tag(Tag());
    envelope.mutable_work()->set_question(question);
    envelope.mutable_work()->set_body(std::move(message));
  }

  const std::string name_ = runtime::kCoordinator;
  const problems::TeamKind& kind_;
  TeamRoll roll_;
  const runtime::Timing timing_ = roll_.config().timing();
  const uint64_t session_;
  problems::EpochRecords notebook_;
  runtime::Time now_;
  bool paused_ = false;
  // The agents that are to get a directive.
  std::set<int> due_;
  uint64_t pushed_directory_ = 0;
  runtime::Time next_push_ = runtime::kLongAgo;

  // Of the judge's epoch.
  uint32_t epoch_ = 0;
  uint64_t question_ = 0;
  // Empty while no question is open.
  std::vector<Enquiry> enquiries_;
  v1::Result result_;
  runtime::Time finished_at_ = runtime::kNever;
  std::string refusal_;

  std::vector<v1::Envelope> outbox_;
  std::vector<runtime::LogLine> log_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
  // Last, since it uses the rest.
  std::unique_ptr<problems::Aggregator> judge_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Coordinator>> MakeTeamCoordinator(const problems::TeamKind& kind,
                                                                 const problems::Input& roster,
                                                                 const runtime::Records& records,
                                                                 uint64_t entropy,
                                                                 runtime::Time now) {
  if (records.contains(runtime::kLedgerKey)) {
    return absl::InvalidArgumentError(
        absl::StrCat("--state holds the ledger of an allocation; give this ", kind.name,
                     " a folder of its own"));
  }
  EK_ASSIGN_OR_RETURN(v1::Scenario settings, kind.roster(roster));
  math::Random random(entropy);
  EK_ASSIGN_OR_RETURN(TeamRoll roll,
                      TeamRoll::Open(kind, std::move(settings), records, random.Bits() | 1));
  return std::make_unique<TeamCoordinator>(kind, std::move(roll), records, random.Bits() | 1, now);
}

}  // namespace evenkeel::coordinator
