#include "coordinator/coordinator.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "coordinator/inputs/forwarder.h"
#include "coordinator/ledger/distribution.h"
#include "coordinator/sampling/oracle.h"
#include "coordinator/status/reports.h"
#include "coordinator/status/status.h"
#include "coordinator/team/team_coordinator.h"
#include "runtime/machine/terms.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::coordinator {
namespace {

class CoordinatorMachine final : public Coordinator {
 public:
  CoordinatorMachine(ClusterConfig config, Books books, math::Random random, runtime::Time now,
                     runtime::WallTime wall)
      : config_(std::move(config)),
        books_(std::move(books)),
        session_(random.Bits() | 1),
        attendance_(books_, session_, now),
        schedule_(config_, books_, attendance_, log_, wall, now),
        forwarder_(books_, attendance_, random.Bits() >> 1),
        oracle_(config_.seed, (random.Bits() >> 32) + 1, log_),
        last_active_(now) {}

  const std::string& name() const override { return name_; }

  v1::Envelope Letterhead() const override {
    v1::Envelope envelope;
    envelope.set_incarnation(books_.ledger().id());
    envelope.set_session(session_);
    return envelope;
  }

  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    NoteActive(now);
    if (envelope.session() == 0 || envelope.incarnation() == 0) return;
    if (attendance_.Find(envelope.from()) == nullptr && !devices::CheckName(envelope.from()).ok())
      return;
    if (envelope.has_trouble()) attendance_.NoteTrouble(envelope, now);
    if (!envelope.has_report() || !ValidReport(envelope.report(), books_.ledger())) return;
    if (TurnAway(envelope, now)) return;
    switch (attendance_.Receive(envelope, now)) {
      case Attendance::Verdict::kSpeaks:
        schedule_.Hear(envelope.report(), now);
        membership_.Hear(envelope, now);
        forwarder_.Hear(envelope);
        due_.insert(envelope.from());
        steering_due_ = true;
        break;
      case Attendance::Verdict::kWaits:
        Reply(envelope, now);
        break;
      case Attendance::Verdict::kDuplicate:
        log_.push_back(
            {runtime::Level::kWarning, envelope.from(), "refused a second process of this name"});
        Reply(envelope, now).set_refusal("another process is running under that name");
        break;
      case Attendance::Verdict::kOvertaken:
        break;
    }
  }

  void Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) override {
    attendance_.Disconnected(from, session);
  }

  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    NoteActive(now);
    const runtime::Timing timing(books_.terms());
    if (now >= next_tick_) {
      next_tick_ = now + timing.tick;
      membership_.ReleaseLapsed(now);
      LogSilences(now);
    }
    schedule_.Advance(now);
    const bool founded = books_.ledger().founded();
    if (membership_.Reconcile(now)) oracle_.LayOut(membership_.graph(), books_);
    // A ledger that was founded just now has yet to find its period.
    runtime::Time wake = schedule_.Advance(now);
    if (founded != books_.ledger().founded()) Distribute(books_, attendance_, now);
    wake = std::min(wake, forwarder_.Advance(now, due_));
    if (steering_due_ && now >= next_steering_) {
      steering_due_ = false;
      next_steering_ = now + timing.retry / 8;
      Steer(now);
    }
    for (const uint64_t incarnation : books_.TakeReassigned()) {
      due_.insert(books_.member(incarnation).name());
    }
    for (const std::string& name : due_) Direct(name, now);
    due_.clear();

    books_.TakeWrites(effects.writes);
    for (runtime::Outgoing& outgoing : outbox_) {
      ++messages_;
      bytes_ += static_cast<int64_t>(outgoing.envelope.ByteSizeLong());
      effects.sends.push_back(std::move(outgoing));
    }
    outbox_.clear();
    for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
    log_.clear();
    return std::min({wake, next_tick_, steering_due_ ? next_steering_ : runtime::kNever});
  }

  v1::ClusterStatus Status(runtime::Time now) const override {
    v1::ClusterStatus status = DescribeCluster(ViewAt(now));
    v1::Counts& counts = *status.mutable_result()->mutable_counts();
    counts.set_messages(runtime::WrappingSum(counts.messages(), messages_));
    counts.set_bytes(runtime::WrappingSum(counts.bytes(), bytes_));
    return status;
  }

  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request,
                                              runtime::Time now) override {
    NoteActive(now);
    return membership_.Release(request, now);
  }

  void UseThreads() override { oracle_.DesignOnThread(); }

  void Pause(bool paused) override {
    operator_paused_ = paused;
    steering_due_ = true;
  }

  absl::StatusOr<v1::UpdateResponse> SetTotal(const v1::UpdateRequest& request,
                                              runtime::Time now) override {
    NoteActive(now);
    steering_due_ = true;
    return schedule_.SetTotal(request, now);
  }

  void Forward(const v1::UpdateRequest& request, const Answered& done, runtime::Time now) override {
    NoteActive(now);
    forwarder_.Add(request, membership_.Expected(), done, now);
  }

 private:
  View ViewAt(runtime::Time now) const {
    return {config_, books_, attendance_, membership_, schedule_, now};
  }

  // Silence during a stall of this process says nothing about the agents.
  void NoteActive(runtime::Time now) {
    if (now - last_active_ > runtime::Timing(books_.terms()).heartbeat * 2)
      attendance_.Restart(now);
    last_active_ = now;
  }

  // Answers an agent whose store has no place in this ledger.
  bool TurnAway(const v1::Envelope& envelope, runtime::Time now) {
    const v1::LedgerRecord& ledger = books_.ledger();
    const uint64_t its_ledger = envelope.report().ledger();
    const auto known = books_.members().find(envelope.incarnation());
    const bool listed = known != books_.members().end();
    if (runtime::Rolls(ledger.terms()) && !envelope.report().can_roll()) {
      Reply(envelope, now).set_refusal("the cluster's horizon rolls, which needs a newer version");
      return true;
    }
    if (listed && !Retired(known->second) && known->second.name() == envelope.from()) return false;
    if (!ledger.founded() || (its_ledger == 0 && !listed)) return false;
    if (listed || its_ledger == ledger.id() ||
        std::ranges::count(ledger.predecessors(), its_ledger) > 0 ||
        std::ranges::count(ledger.excused(), envelope.from()) > 0) {
      Reply(envelope, now).set_retired(envelope.incarnation());
    } else {
      Reply(envelope, now)
          .set_refusal(absl::StrFormat(
              "its store belongs to the ledger %016x, and this cluster's is %016x. Check the "
              "coordinator's address, or remove the agent's store to join as new",
              its_ledger, ledger.id()));
    }
    return true;
  }

  void Steer(runtime::Time now) {
    const View view = ViewAt(now);
    if (!books_.ledger().cut().empty() && Certifier(view).UnderCap())
      books_.EditLedger().clear_cut();
    const bool pause = operator_paused_ || view.OutOfSteps() ||
                       (runtime::TradesToOptimum(books_.terms()) && Certifier(view).Converged());
    bool tell_all = std::exchange(paused_, pause) != pause;
    if (!pause) tell_all |= oracle_.Advance(books_, attendance_, now);
    steering_due_ |= !pause && oracle_.designing();
    if (!tell_all) return;
    for (const auto& [name, attendee] : attendance_.all()) due_.insert(name);
  }

  void Direct(const std::string& name, runtime::Time now) {
    const Attendee* attendee = attendance_.Find(name);
    if (attendee == nullptr || attendee->session == 0 || attendee->disconnected) return;
    const v1::Report& report = attendee->report;
    v1::Directive& directive = Post(name, attendee->session, report.clock(), now);
    if (!books_.ledger().founded()) {
      directive.set_member(true);
      if (membership_.recalling()) directive.set_recall(report.ledger());
      return;
    }
    const Member* member = books_.Current(name);
    if (member == nullptr || member->incarnation() != attendee->incarnation) return;
    if (!schedule_.Direct(now, directive)) return;
    forwarder_.Direct(name, *attendee, directive);
    directive.set_member(true);
    directive.set_paused(paused_);
    if (report.ledger() != books_.ledger().id() || report.version() < member->version()) {
      *directive.mutable_assignment() = books_.AssignmentOf(*member);
    }
    oracle_.Direct(*member, report, directive);
  }

  void LogSilences(runtime::Time now) {
    for (const auto& [incarnation, member] : books_.members()) {
      if (Retired(member)) {
        silent_.erase(member.name());
      } else if (attendance_.Silent(member.name(), now)) {
        if (!silent_.insert(member.name()).second) continue;
        log_.push_back(
            {runtime::Level::kWarning, member.name(), "is silent, and keeps its holding"});
      } else if (silent_.erase(member.name()) > 0) {
        log_.push_back({runtime::Level::kInfo, member.name(), "is heard again"});
      }
    }
  }

  v1::Directive& Reply(const v1::Envelope& envelope, runtime::Time now) {
    return Post(envelope.from(), envelope.session(), envelope.report().clock(), now);
  }

  v1::Directive& Post(const std::string& to, uint64_t session, int64_t echo, runtime::Time now) {
    v1::Envelope& envelope = outbox_.emplace_back().envelope = Letterhead();
    envelope.set_to(to);
    envelope.set_to_session(session);
    envelope.mutable_directive()->set_clock(now.count());
    envelope.mutable_directive()->set_echo(echo);
    return *envelope.mutable_directive();
  }

  const std::string name_ = runtime::kCoordinator;
  const ClusterConfig config_;
  Books books_;
  const uint64_t session_;
  Attendance attendance_;
  std::vector<runtime::LogLine> log_;
  Schedule schedule_;
  Forwarder forwarder_;
  Membership membership_{config_, books_, attendance_, log_};
  Oracle oracle_;

  // The agents that are to get a directive.
  std::set<std::string> due_;
  std::vector<runtime::Outgoing> outbox_;
  std::set<std::string> silent_;
  bool operator_paused_ = false;
  bool paused_ = config_.max_steps == 0;
  bool steering_due_ = false;
  runtime::Time next_steering_ = runtime::kLongAgo;
  runtime::Time next_tick_ = runtime::kLongAgo;
  runtime::Time last_active_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Coordinator>> Coordinator::Make(const problems::Input& roster,
                                                               const runtime::Records& records,
                                                               uint64_t entropy, runtime::Time now,
                                                               runtime::WallTime wall) {
  if (const problems::TeamKind* kind = problems::TeamKindOf(roster.scenario)) {
    return MakeTeamCoordinator(*kind, roster, records, entropy, now);
  }
  if (records.contains(runtime::kTeamKey)) {
    return absl::InvalidArgumentError(
        "--state holds the store of another kind of problem; give this one a folder of its own");
  }
  EK_ASSIGN_OR_RETURN(ClusterConfig config, ClusterConfig::From(roster));
  Books books;
  EK_RETURN_IF_ERROR(books.Load(records));
  math::Random random(entropy);
  EK_RETURN_IF_ERROR(config.Enter(books, random.Bits() | 1));
  return std::make_unique<CoordinatorMachine>(std::move(config), std::move(books), random, now,
                                              wall);
}

}  // namespace evenkeel::coordinator
