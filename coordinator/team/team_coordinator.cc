#include "coordinator/team/team_coordinator.h"

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "coordinator/sessions/effects_buffer.h"
#include "coordinator/team/questions.h"
#include "coordinator/team/team_members.h"
#include "coordinator/team/team_sessions.h"
#include "coordinator/team/team_status.h"
#include "problems/team/epoch_records.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"
#include "solver/random.h"

namespace evenkeel::coordinator {
namespace {

class TeamCoordinator final : public Coordinator, problems::AggregatorContext {
 public:
  TeamCoordinator(TeamMembers members, const runtime::Records& records, uint64_t session,
                  runtime::Time now)
      : members_(std::move(members)), session_(session), epoch_records_(records), now_(now) {
    StartEpoch();
  }

  const std::string& name() const override { return name_; }
  v1::Envelope HeaderToCoordinator() const override { return buffer_.Header(); }

  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    now_ = now;
    if (envelope.has_trouble()) sessions_.NoteTrouble(envelope, now);
    if (envelope.has_work()) HearWork(envelope);
    if (envelope.has_report() && envelope.session() != 0 && envelope.incarnation() != 0) {
      HearReport(envelope);
    }
  }

  void Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) override {
    sessions_.Disconnected(from, session);
  }

  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    now_ = now;
    EK_CHECK(epoch_ == members_.epoch());
    runtime::Time wake = aggregator_->Advance(now);
    wake = std::min(wake, PushDirectory());
    for (const int agent : std::exchange(due_, {})) SendDirective(agent);
    wake = std::min(wake, SendQuestions());

    members_.TakeWrites(effects.writes);
    epoch_records_.TakeWrites(name_, effects.writes);
    buffer_.Flush(effects);
    return wake;
  }

  v1::ClusterStatus Status(runtime::Time now) const override {
    v1::ClusterStatus status = status_.Describe(now);
    status.set_quiet(aggregator_->Quiet());
    buffer_.AddTraffic(*status.mutable_result()->mutable_counts());
    return status;
  }

  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& /*request*/,
                                              runtime::Time /*now*/) override {
    return absl::FailedPreconditionError(absl::StrCat(
        "a ", members_.kind().name, " has no holdings to release; to go on without an agent, ",
        "restart the coordinator with a roster that lacks it"));
  }

  void Pause(bool paused) override {
    paused_ = paused;
    MarkAllDue();
  }

 private:
  // The overrides of AggregatorContext, which has their contracts.
  const problems::TeamConfig& config() const override { return members_.config(); }
  bool paused() const override { return paused_; }
  bool Present(int agent) const override {
    return sessions_.InEpoch(agent) && !sessions_.Silent(agent, now_);
  }

  void AskEach(std::vector<std::string> questions) override {
    EK_CHECK(std::ssize(questions) == config().size());
    questions_.Open(std::move(questions));
  }

  void Tell(int agent, std::string message) override {
    if (sessions_.InEpoch(agent)) SendWork(agent, std::move(message), 0);
  }

  void Announce(v1::Result result) override {
    // Once the result is final, the directives ask the agents for their last counts.
    if (status_.SetResult(std::move(result), now_)) MarkAllDue();
  }

  void Keep(const std::string& key, std::optional<std::string> value) override {
    epoch_records_.Keep(key, std::move(value));
  }

  void Refuse(const absl::Status& why) override {
    if (!status_.SetRefusal(std::string(why.message()))) return;
    buffer_.log().push_back(
        {runtime::Level::kWarning, "",
         absl::StrCat("the agents' inputs do not fit together: ", why.message())});
  }

  // Replaces the aggregator with one for the members' epoch.
  void StartEpoch() {
    aggregator_.reset();
    epoch_ = members_.epoch();
    if (members_.opened()) epoch_records_.Clear();
    buffer_.log().push_back(
        {runtime::Level::kInfo, "",
         absl::StrCat(members_.opened() ? "opens" : "resumes", " epoch ", epoch_)});
    questions_.Cancel();
    status_.Reset();
    MarkAllDue();
    // It gets a copy of the records, since its constructor may already change them.
    aggregator_ =
        members_.kind().aggregator(runtime::Records(epoch_records_.records()), *this, now_);
  }

  void HearReport(const v1::Envelope& envelope) {
    const std::optional<int> known = sessions_.Sender(envelope);
    const bool was_in_epoch = known && sessions_.InEpoch(*known);
    const absl::StatusOr<std::optional<int>> agent = sessions_.Receive(envelope, now_);
    if (epoch_ != members_.epoch()) StartEpoch();
    if (agent.ok() && agent->has_value()) {
      due_.insert(**agent);
      if (!was_in_epoch) questions_.AskAtOnce(**agent);
      return;
    }
    v1::Directive& reply = buffer_.Reply(envelope, now_);
    if (agent.ok()) return;
    reply.set_refusal(std::string(agent.status().message()));
    buffer_.log().push_back(
        {runtime::Level::kWarning, envelope.from(), "is refused: " + reply.refusal()});
  }

  void HearWork(const v1::Envelope& envelope) {
    const v1::Work& work = envelope.work();
    const std::optional<int> agent = sessions_.Sender(envelope);
    if (!agent || !sessions_.InEpoch(*agent) || work.tag() != Tag()) return;
    if (work.question() == 0) return aggregator_->Hear(*agent, work.body(), now_);
    // Each coordinator process numbers its questions anew, so an answer to another one is useless.
    if (envelope.to_session() != session_) return;
    if (const auto answers = questions_.Answer(*agent, work.question(), work.body())) {
      aggregator_->Gathered(*answers, now_);
    }
  }

  // Has a changed directory sent to all agents. The pushes are spaced out, or a team that starts up
  // would get one for each of its members. Returns when a push that had to wait is due.
  runtime::Time PushDirectory() {
    if (pushed_directory_ == members_.directory_version()) return runtime::kNever;
    if (now_ < next_push_) return next_push_;
    pushed_directory_ = members_.directory_version();
    next_push_ = now_ + timing_.retry / 4;
    MarkAllDue();
    return runtime::kNever;
  }

  void MarkAllDue() {
    for (int agent = 0; agent < config().size(); ++agent) due_.insert(agent);
  }

  // The directive has whatever the agent's last report shows it to lack.
  void SendDirective(int agent) {
    const Sessions::Entry& entry = sessions_.entry(agent);
    if (!entry.connected()) return;
    v1::Directive& directive =
        buffer_.SendDirective(config().name(agent), entry.session, entry.report.clock(), now_);
    directive.set_member(true);
    directive.set_paused(paused_);
    const bool in_epoch = sessions_.InEpoch(agent);
    if (!in_epoch) {
      directive.mutable_team()->mutable_briefing()->set_epoch(epoch_);
      *directive.mutable_team()->mutable_briefing()->mutable_roster() = config().roster;
    }
    if (!in_epoch || entry.report.team().directory() != members_.directory_version()) {
      *directive.mutable_team()->mutable_directory() = members_.Directory();
    }
    if (status_.AwaitsCounts(agent)) directive.mutable_team()->set_roll_call(true);
  }

  runtime::Time SendQuestions() {
    return questions_.SendDue(
        now_, [this](int agent) { return Present(agent); },
        [this](int agent, const std::string& text, uint64_t number) {
          SendWork(agent, text, number);
        });
  }

  // `question` is zero for a message that needs no answer.
  void SendWork(int agent, std::string message, uint64_t question) {
    v1::Work& work = buffer_.SendWork(config().name(agent), sessions_.entry(agent).session);
    work.set_tag(Tag());
    work.set_question(question);
    work.set_body(std::move(message));
  }

  uint32_t Tag() const { return problems::EpochTag(members_.id(), epoch_); }

  const std::string name_ = runtime::kCoordinator;
  TeamMembers members_;
  const runtime::Timing timing_ = members_.config().timing();
  const uint64_t session_;
  EffectsBuffer buffer_{members_.id(), session_};
  TeamSessions sessions_{members_, session_, timing_};
  Questions questions_{timing_};
  TeamStatus status_{members_, sessions_};
  problems::EpochRecords epoch_records_;

  // The time of the event that is being handled, for the aggregator's calls.
  runtime::Time now_;
  bool paused_ = false;
  // The agents that are to get a directive in the next Advance.
  std::set<int> due_;
  uint64_t pushed_directory_ = 0;
  runtime::Time next_push_ = runtime::kLongAgo;

  // The epoch that the aggregator was made for.
  uint32_t epoch_ = 0;
  // It is declared last so that it is destroyed first, since it uses the rest.
  std::unique_ptr<problems::Aggregator> aggregator_;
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
  EK_ASSIGN_OR_RETURN(TeamMembers members,
                      TeamMembers::Open(kind, std::move(settings), records, random.Bits() | 1));
  return std::make_unique<TeamCoordinator>(std::move(members), records, random.Bits() | 1, now);
}

}  // namespace evenkeel::coordinator
