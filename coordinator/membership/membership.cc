#include "coordinator/membership/membership.h"

#include "coordinator/ledger/distribution.h"
#include "coordinator/ledger/settlement.h"
#include "coordinator/membership/topology.h"
#include "solver/base/check.h"

namespace evenkeel::coordinator {

Membership::Membership(const ClusterConfig& config, Books& books, MemberSessions& sessions,
                       std::vector<runtime::LogLine>& log)
    : config_(config),
      books_(books),
      sessions_(sessions),
      log_(log),
      registry_(config, books, log),
      bootstrap_(config, books, sessions, registry_, log),
      releaser_(config, books, sessions, registry_, log) {}

void Membership::Hear(const v1::Envelope& envelope, runtime::Time now) {
  const Sessions::Entry* entry = sessions_.Find(envelope.from());
  EK_CHECK(entry != nullptr && entry->session == envelope.session());
  if (!founded()) {
    bootstrap_.NoteChange();
    return;
  }
  const Member* member = books_.Current(envelope.from());
  if (member != nullptr && member->incarnation() == envelope.incarnation()) {
    registry_.Update(*member, entry->report);
  } else if (envelope.report().ledger() == 0 && sessions_.Fresh(envelope, now) &&
             !books_.members().contains(envelope.incarnation())) {
    registry_.Admit(envelope.from(), *entry);
  }
}

absl::StatusOr<v1::ReleaseResponse> Membership::Release(const v1::ReleaseRequest& request,
                                                        runtime::Time now) {
  absl::StatusOr<v1::ReleaseResponse> response = releaser_.Release(request, now);
  if (response.ok()) bootstrap_.NoteChange();
  return response;
}

bool Membership::Reconcile(runtime::Time now) {
  bootstrap_.Advance();
  if (!founded()) return false;
  bool heir_activated = false;
  if (registry_.TakeSettlementDue()) {
    FoldClosedEdges(books_, sessions_);
    heir_activated = SettleRetired(books_, log_);
  }
  const bool lay_out = registry_.TakeLayoutDue() || heir_activated;
  if (lay_out) graph_ = ApplyTopology(config_.topology, books_);
  // The oracle finds a member's node by its position, so no change may have gone unnoticed.
  EK_CHECK(static_cast<size_t>(graph_.size()) == books_.current_count());
  Distribute(books_, sessions_, now);
  return lay_out;
}

}  // namespace evenkeel::coordinator
