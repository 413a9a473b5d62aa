#include "coordinator/allocation_coordinator.h"

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "coordinator/inputs/cluster_config.h"
#include "coordinator/inputs/forwarder.h"
#include "coordinator/inputs/schedule.h"
#include "coordinator/ledger/books.h"
#include "coordinator/ledger/distribution.h"
#include "coordinator/membership/membership.h"
#include "coordinator/membership/rejection.h"
#include "coordinator/sampling/trade_control.h"
#include "coordinator/sessions/effects_buffer.h"
#include "coordinator/sessions/member_sessions.h"
#include "coordinator/sessions/reports.h"
#include "coordinator/status/certifier.h"
#include "coordinator/status/silence_log.h"
#include "coordinator/status/status.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/random.h"

namespace evenkeel::coordinator {
namespace {

class AllocationCoordinator final : public Coordinator {
 public:
  AllocationCoordinator(ClusterConfig config, Books books, math::Random random, runtime::Time now,
                        runtime::WallTime wall)
      : config_(std::move(config)),
        books_(std::move(books)),
        session_(random.Bits() | 1),
        buffer_(books_.ledger().id(), session_),
        sessions_(books_, session_, now),
        schedule_(config_, books_, sessions_, buffer_.log(), wall, now),
        forwarder_(books_, sessions_, random.Bits() >> 1),
        membership_(config_, books_, sessions_, buffer_.log()),
        trade_control_(config_, (random.Bits() >> 32) + 1, buffer_.log()),
        last_active_(now) {}

  const std::string& name() const override { return name_; }
  v1::Envelope HeaderToCoordinator() const override { return buffer_.Header(); }

  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    NoteActive(now);
    if (envelope.session() == 0 || envelope.incarnation() == 0) return;
    if (sessions_.Find(envelope.from()) == nullptr && !devices::CheckName(envelope.from()).ok()) {
      return;
    }
    if (envelope.has_trouble()) sessions_.NoteTrouble(envelope, now);
    if (envelope.has_report() && ValidReport(envelope.report(), books_.ledger())) {
      HearReport(envelope, now);
    }
  }

  void Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) override {
    sessions_.Disconnected(from, session);
  }

  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    NoteActive(now);
    // A copy, so that a heartbeat which changes in this call counts from the next one.
    const runtime::Timing timing = books_.timing();
    if (now >= next_tick_) {
      next_tick_ = now + timing.tick;
      membership_.ReleaseLapsed(now);
      silence_log_.Update(books_, sessions_, now, buffer_.log());
    }
    runtime::Time wake = AdvanceLedger(now);
    wake = std::min(wake, forwarder_.Advance(now, due_));
    if (trade_control_.TakeDue(now, timing)) Review(now);
    SendDirectives(now);

    books_.TakeWrites(effects.writes);
    buffer_.Flush(effects);
    return std::min({wake, next_tick_, trade_control_.next_review()});
  }

  v1::ClusterStatus Status(runtime::Time now) const override {
    v1::ClusterStatus status = DescribeCluster(StateAt(now));
    buffer_.AddTraffic(*status.mutable_result()->mutable_counts());
    return status;
  }

  absl::StatusOr<v1::ReleaseResponse> Release(const v1::ReleaseRequest& request,
                                              runtime::Time now) override {
    NoteActive(now);
    return membership_.Release(request, now);
  }

  void UseThreads() override { trade_control_.UseThreads(); }
  void Pause(bool paused) override { trade_control_.SetOperatorPause(paused); }

  absl::StatusOr<v1::UpdateResponse> SetTotal(const v1::UpdateRequest& request,
                                              runtime::Time now) override {
    NoteActive(now);
    trade_control_.NoteChange();
    return schedule_.SetTotal(request, now);
  }

  void Forward(const v1::UpdateRequest& request, const Answered& done, runtime::Time now) override {
    NoteActive(now);
    forwarder_.Add(request, membership_.Expected(), done, now);
  }

 private:
  ClusterState StateAt(runtime::Time now) const {
    return {config_, books_, sessions_, membership_, schedule_, now};
  }

  // Advance runs four times a heartbeat, so a long gap means that this process was stalled. The
  // agents could not be heard meanwhile, and their silence must not release them.
  void NoteActive(runtime::Time now) {
    if (now - last_active_ > books_.timing().heartbeat * 2) sessions_.RestartSilences(now);
    last_active_ = now;
  }

  void HearReport(const v1::Envelope& envelope, runtime::Time now) {
    if (const std::optional<v1::Directive> rejection = RejectionOf(envelope, books_)) {
      buffer_.Reply(envelope, now).MergeFrom(*rejection);
      return;
    }
    switch (sessions_.Receive(envelope, now)) {
      case Sessions::Verdict::kAccepted:
        schedule_.Hear(envelope.report(), now);
        membership_.Hear(envelope, now);
        forwarder_.Hear(envelope);
        due_.insert(envelope.from());
        trade_control_.NoteChange();
        break;
      case Sessions::Verdict::kPending:
        buffer_.Reply(envelope, now);
        break;
      case Sessions::Verdict::kDuplicate:
        buffer_.log().push_back(
            {runtime::Level::kWarning, envelope.from(), "refused a second process of this name"});
        buffer_.Reply(envelope, now).set_refusal(Sessions::kDuplicateRefusal);
        break;
      case Sessions::Verdict::kOutdated:
        break;
    }
  }

  // Brings the horizon, the members and the grants up to date. Returns when the next period begins.
  runtime::Time AdvanceLedger(runtime::Time now) {
    schedule_.Advance(now);
    const bool was_founded = books_.ledger().founded();
    if (membership_.Reconcile(now)) trade_control_.LayOut(membership_.graph(), books_);
    // A ledger that was founded just now has yet to find its period, which may change its total.
    const runtime::Time wake = schedule_.Advance(now);
    if (was_founded != books_.ledger().founded()) Distribute(books_, sessions_, now);
    return wake;
  }

  // Draws the conclusions that need the reports of all members.
  void Review(runtime::Time now) {
    const ClusterState cluster = StateAt(now);
    if (!books_.ledger().cut().empty() && Certifier(cluster).UnderCap()) {
      books_.EditLedger().clear_cut();
    }
    if (!trade_control_.Review(cluster)) return;
    for (const auto& [agent, entry] : sessions_.all()) due_.insert(agent);
  }

  void SendDirectives(runtime::Time now) {
    for (const uint64_t incarnation : books_.TakeReassigned()) {
      due_.insert(books_.member(incarnation).name());
    }
    for (const std::string& agent : due_) {
      const Sessions::Entry* entry = sessions_.Find(agent);
      if (entry == nullptr || !entry->connected()) continue;
      FillDirective(agent, *entry, now,
                    buffer_.SendDirective(agent, entry->session, entry->report.clock(), now));
    }
    due_.clear();
  }

  // A directive that is left empty still gives the agent a clock to echo, but renews no lease.
  void FillDirective(const std::string& agent, const Sessions::Entry& entry, runtime::Time now,
                     v1::Directive& directive) {
    const v1::Report& report = entry.report;
    if (!books_.ledger().founded()) {
      directive.set_member(true);
      if (membership_.recalling()) directive.set_recall(report.ledger());
      return;
    }
    const Member* member = books_.Current(agent);
    if (member == nullptr || member->incarnation() != entry.incarnation) return;
    if (!schedule_.KnowsTime()) return;
    schedule_.FillDirective(now, directive);
    forwarder_.FillDirective(agent, entry, directive);
    directive.set_member(true);
    if (report.ledger() != books_.ledger().id() || report.version() < member->version()) {
      *directive.mutable_assignment() = books_.AssignmentOf(*member);
    }
    trade_control_.FillDirective(*member, report, directive);
  }

  const std::string name_ = runtime::kCoordinator;
  const ClusterConfig config_;
  Books books_;
  const uint64_t session_;
  EffectsBuffer buffer_;
  MemberSessions sessions_;
  Schedule schedule_;
  Forwarder forwarder_;
  Membership membership_;
  TradeControl trade_control_;
  SilenceLog silence_log_;

  // The agents that are to get a directive in the next Advance.
  std::set<std::string> due_;
  runtime::Time next_tick_ = runtime::kLongAgo;
  runtime::Time last_active_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Coordinator>> MakeAllocationCoordinator(
    const problems::Input& roster, const runtime::Records& records, uint64_t entropy,
    runtime::Time now, runtime::WallTime wall) {
  if (records.contains(runtime::kTeamKey)) {
    return absl::InvalidArgumentError(
        "--state holds the store of another kind of problem; give this one a folder of its own");
  }
  EK_ASSIGN_OR_RETURN(ClusterConfig config, ClusterConfig::From(roster));
  Books books;
  EK_RETURN_IF_ERROR(books.Load(records));
  math::Random random(entropy);
  EK_RETURN_IF_ERROR(config.Enter(books, random.Bits() | 1));
  return std::make_unique<AllocationCoordinator>(std::move(config), std::move(books), random, now,
                                                 wall);
}

}  // namespace evenkeel::coordinator
