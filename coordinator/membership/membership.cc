#include "coordinator/membership/membership.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "coordinator/ledger/distribution.h"
#include "coordinator/ledger/estates.h"
#include "coordinator/membership/topology.h"
#include "runtime/machine/rounding.h"
#include "runtime/machine/terms.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

template <typename Field, typename Predicate>
void EraseIf(Field& field, Predicate predicate) {
  field.erase(std::remove_if(field.begin(), field.end(), predicate), field.end());
}

runtime::Quanta FallbackQuanta(const v1::Report& report, const v1::Terms& terms) {
  runtime::Quanta quanta(terms.periods(), 0);
  const int values = report.fallback_need_size();
  if (values != 1 && values != terms.periods()) return quanta;
  for (int period = 0; period < terms.periods(); ++period) {
    const double need = report.fallback_need(values == 1 ? 0 : period);
    quanta[period] = runtime::QuantaCovering(need, terms.quantum());
  }
  return quanta;
}

// A holding below zero is no debt where the device supplies that much.
bool InDebt(const v1::Report& report) {
  for (int period = 0; period < report.holding_size(); ++period) {
    const bool supplies = !report.spare().empty() && report.spare(period) >= 0;
    if (report.holding(period) < 0 && !supplies) return true;
  }
  return false;
}

}  // namespace

void Membership::Hear(const v1::Envelope& envelope, runtime::Time now) {
  if (!books_.ledger().founded()) {
    founding_due_ = true;
    return;
  }
  const v1::Report& report = envelope.report();
  const Member* member = books_.Current(envelope.from());
  if (member != nullptr && member->incarnation() == envelope.incarnation()) {
    Update(*member, attendance_.Find(envelope.from())->report);
  } else if (report.ledger() == 0 && attendance_.Fresh(envelope, now) &&
             !books_.members().contains(envelope.incarnation())) {
    Admit(envelope.from(), *attendance_.Find(envelope.from()));
  }
}

void Membership::Update(const Member& member, const v1::Report& report) {
  if (report.address() != member.address()) {
    log_.push_back({runtime::Level::kInfo, member.name(), "moved to " + Quoted(report.address())});
    books_.SetAddress(member.incarnation(), report.address());
  }
  const runtime::Quanta need = FallbackQuanta(report, books_.terms());
  if (need != runtime::ToQuanta(member.fallback_need())) {
    runtime::Fill(books_.EditMember(member.incarnation()).mutable_fallback_need(), need);
  }
  if (report.ledger() != books_.ledger().id()) return;
  const double release_after = books_.terms().release_after();
  if (report.version() == member.version() && member.release_after() != release_after) {
    books_.EditMember(member.incarnation()).set_release_after(release_after);
  }
  if (member.owes() && report.version() == member.version() && !InDebt(report)) {
    books_.EditMember(member.incarnation()).clear_owes();
  }
  estates_due_ |= report.closed_size() > 0;
}

void Membership::Admit(const std::string& name, const Attendee& attendee) {
  Member member;
  member.set_name(name);
  member.set_incarnation(attendee.incarnation);
  member.set_address(attendee.report.address());
  runtime::Fill(member.mutable_fallback_need(), FallbackQuanta(attendee.report, books_.terms()));
  if (const Member* predecessor = books_.Current(name)) {
    log_.push_back({runtime::Level::kWarning, name, "has lost its store; asking its neighbours"});
    member.set_state(Member::STATE_HEIR);
    member.set_position(predecessor->position());
    books_.SetState(predecessor->incarnation(), Member::STATE_REPLACED);
    estates_due_ = true;
  } else {
    member.set_position(books_.current_count());
    if (books_.ledger().founded()) log_.push_back({runtime::Level::kInfo, name, "joined"});
  }
  books_.Admit(std::move(member));
  if (books_.ledger().founded()) DropFallback(name);
  SetExcused(name, false);
  layout_due_ = true;
}

void Membership::Retire(const Member& member, Member::State state) {
  // The last member fills the hole, so that all others keep their nodes and most of their edges.
  books_.EditMember(books_.InOrder().back()->incarnation()).set_position(member.position());
  books_.SetState(member.incarnation(), state);
  estates_due_ = layout_due_ = true;
}

void Membership::DropFallback(const std::string& name) {
  const auto named = [&](const auto& earmark) { return earmark.agent() == name; };
  const auto& earmarks = books_.ledger().earmarks();
  if (std::any_of(earmarks.begin(), earmarks.end(), named)) {
    EraseIf(*books_.EditLedger().mutable_earmarks(), named);
  }
  for (const auto& [incarnation, member] : books_.members()) {
    if (member.state() == Member::STATE_LAPSED && member.name() == name) {
      books_.SetState(incarnation, Member::STATE_RELEASED);
    }
  }
}

void Membership::SetExcused(const std::string& name, bool excused) {
  const auto& list = books_.ledger().excused();
  if ((std::find(list.begin(), list.end(), name) != list.end()) == excused) return;
  if (!excused) {
    EraseIf(*books_.EditLedger().mutable_excused(),
            [&](const auto& other) { return other == name; });
  } else if (!books_.ledger().founded() || std::ranges::count(config_.names, name) > 0) {
    books_.EditLedger().add_excused(name);
  }
}

absl::Status Membership::CheckReleasable(const std::string& name, runtime::Time now) const {
  const Member* member = books_.Current(name);
  const Attendee* attendee = attendance_.Find(name);
  const auto& earmarks = books_.ledger().earmarks();
  const bool known = member != nullptr || attendee != nullptr ||
                     std::ranges::count(config_.names, name) > 0 ||
                     std::ranges::count(Expected(), name) > 0 ||
                     std::ranges::any_of(books_.members(),
                                         [&](const auto& e) { return e.second.name() == name; }) ||
                     std::any_of(earmarks.begin(), earmarks.end(),
                                 [&](const auto& e) { return e.agent() == name; });
  if (!known) return absl::NotFoundError(absl::StrCat("no agent is named ", Quoted(name)));
  const bool reporting =
      (member != nullptr || attendee != nullptr) && !attendance_.Silent(name, now);
  if (reporting || !attendance_.Trouble(name, now).empty() ||
      (member != nullptr && attendance_.HeardByNeighbour(*member, now))) {
    return absl::FailedPreconditionError(absl::StrCat(
        Quoted(name), " was heard a moment ago. Switch off its device and stop it first"));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ReleaseResponse> Membership::Release(const v1::ReleaseRequest& request,
                                                        runtime::Time now) {
  for (const std::string& name : request.agents()) {
    if (absl::Status status = CheckReleasable(name, now); !status.ok()) return status;
  }
  std::vector<uint64_t> released;
  for (const std::string& name : request.agents()) {
    if (std::ranges::count(books_.ledger().excused(), name) == 0) {
      log_.push_back({runtime::Level::kInfo, name, "released by an operator"});
    }
    if (const Member* member = books_.Current(name)) {
      released.push_back(member->incarnation());
      Retire(*member, Member::STATE_RELEASED);
    }
    attendance_.Forget(name, now);
    DropFallback(name);
    SetExcused(name, true);
  }
  founding_due_ = true;
  std::set<std::string> silent;
  for (const uint64_t incarnation : released) {
    for (const uint64_t edge : books_.EdgesOf(incarnation)) {
      const Member& other = books_.OtherEnd(edge, incarnation);
      if (!Retired(other) && attendance_.Silent(other.name(), now)) silent.insert(other.name());
    }
  }
  v1::ReleaseResponse response;
  runtime::Fill(response.mutable_waiting_for(), silent);
  return response;
}

void Membership::ReleaseLapsed(runtime::Time now) {
  if (!runtime::HasLeases(books_.terms())) return;
  const std::vector<const Member*> members = books_.InOrder();
  // With nobody left to inherit, the fault is more likely the coordinator's own link.
  const auto present = [&](const Member* member) { return attendance_.Present(*member, now); };
  if (std::ranges::none_of(members, present)) return;
  for (const Member* member : members) {
    const runtime::Duration patience = std::max(runtime::FromSeconds(member->release_after()),
                                                runtime::Timing(books_.terms()).silence);
    if (member->release_after() <= 0 || attendance_.Silence(member->name(), now) < patience)
      continue;
    log_.push_back(
        {runtime::Level::kWarning, member->name(), "released, since its lease has run out"});
    SetExcused(member->name(), true);
    Retire(*member, Member::STATE_LAPSED);
    attendance_.Forget(member->name(), now);
  }
}

bool Membership::Reconcile(runtime::Time now) {
  if (!books_.ledger().founded() && std::exchange(founding_due_, false)) TryFounding();
  if (!books_.ledger().founded()) return false;
  if (std::exchange(estates_due_, false)) {
    FoldClosedEdges(books_, attendance_);
    layout_due_ |= SettleEstates(books_, log_);
  }
  const bool laid_out = std::exchange(layout_due_, false);
  if (laid_out) LayOutMembers();
  Distribute(books_, attendance_, now);
  return laid_out;
}

void Membership::LayOutMembers() {
  const std::vector<const Member*> members = books_.InOrder();
  std::vector<std::string> names;
  names.reserve(members.size());
  for (const Member* member : members) names.push_back(member->name());
  graph_ = LayOut(config_.topology, names);
  Rewire(books_, graph_, members);
  v1::Terms terms = books_.terms();
  terms.set_heartbeat(std::max(terms.heartbeat(), HeartbeatFor(graph_)));
  books_.SetTerms(terms);
}

}  // namespace evenkeel::coordinator
