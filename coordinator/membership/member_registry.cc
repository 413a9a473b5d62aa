#include "coordinator/membership/member_registry.h"

#include <algorithm>

#include "runtime/machine/rounding.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

template <typename Field, typename Predicate>
void EraseIf(Field& field, Predicate predicate) {
  field.erase(std::remove_if(field.begin(), field.end(), predicate), field.end());
}

// What the agent's fallback takes of the pool, rounded up. Zero if the report names none.
runtime::Amounts FallbackNeed(const v1::Report& report, const v1::Terms& terms) {
  runtime::Amounts amounts(runtime::ShapeOf(terms));
  const int values = report.fallback_need_size();
  if (values != 1 && values != terms.periods()) return amounts;
  for (int period = 0; period < terms.periods(); ++period) {
    const double need = report.fallback_need(values == 1 ? 0 : period);
    amounts.at(0, period) = runtime::QuantaCovering(need, terms.quantum());
  }
  return amounts;
}

// A holding below zero is no debt where the device supplies that much.
bool InDebt(const v1::Report& report) {
  for (int entry = 0; entry < report.holding_size(); ++entry) {
    const bool supplies = !report.spare().empty() && report.spare(entry) >= 0;
    if (report.holding(entry) < 0 && !supplies) return true;
  }
  return false;
}

}  // namespace

void MemberRegistry::Update(const Member& member, const v1::Report& report) {
  if (report.address() != member.address()) {
    log_.push_back({runtime::Level::kInfo, member.name(), "moved to " + Quoted(report.address())});
    books_.SetAddress(member.incarnation(), report.address());
  }
  const runtime::Amounts need = FallbackNeed(report, books_.terms());
  if (!std::ranges::equal(need, member.fallback_need())) {
    runtime::Fill(books_.EditMember(member.incarnation()).mutable_fallback_need(), need);
  }
  if (report.ledger() != books_.ledger().id()) return;
  // A member that shows its newest assignment knows the terms, and so keeps to their lease.
  const double release_after = books_.terms().release_after();
  if (report.version() == member.version() && member.release_after() != release_after) {
    books_.EditMember(member.incarnation()).set_release_after(release_after);
  }
  if (member.owes() && report.version() == member.version() && !InDebt(report)) {
    books_.EditMember(member.incarnation()).clear_owes();
  }
  settlement_due_ |= report.closed_size() > 0;
}

void MemberRegistry::Admit(const std::string& name, const Sessions::Entry& entry) {
  EK_CHECK(entry.session != 0);
  Member member;
  member.set_name(name);
  member.set_incarnation(entry.incarnation);
  member.set_address(entry.report.address());
  runtime::Fill(member.mutable_fallback_need(), FallbackNeed(entry.report, books_.terms()));
  if (const Member* predecessor = books_.Current(name)) {
    log_.push_back({runtime::Level::kWarning, name, "has lost its store; asking its neighbours"});
    member.set_state(Member::STATE_HEIR);
    member.set_position(predecessor->position());
    books_.SetState(predecessor->incarnation(), Member::STATE_REPLACED);
    settlement_due_ = true;
  } else {
    member.set_position(books_.current_count());
    if (books_.ledger().founded()) log_.push_back({runtime::Level::kInfo, name, "joined"});
  }
  books_.Admit(std::move(member));
  if (books_.ledger().founded()) DropFallback(name);
  SetExcused(name, false);
  layout_due_ = true;
}

void MemberRegistry::Retire(const Member& member, Member::State state) {
  EK_CHECK(!Retired(member) && (state == Member::STATE_RELEASED || state == Member::STATE_LAPSED));
  // The last member fills the hole, so that all others keep their nodes and most of their edges.
  books_.EditMember(books_.InOrder().back()->incarnation()).set_position(member.position());
  books_.SetState(member.incarnation(), state);
  settlement_due_ = layout_due_ = true;
}

void MemberRegistry::DropFallback(const std::string& name) {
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

void MemberRegistry::SetExcused(const std::string& name, bool excused) {
  const auto& list = books_.ledger().excused();
  if ((std::find(list.begin(), list.end(), name) != list.end()) == excused) return;
  if (!excused) {
    EraseIf(*books_.EditLedger().mutable_excused(),
            [&](const auto& other) { return other == name; });
  } else if (!books_.ledger().founded() || std::ranges::count(config_.names, name) > 0) {
    // Until the ledger is founded, agents that are not on the roster can be waited for too.
    books_.EditLedger().add_excused(name);
  }
}

}  // namespace evenkeel::coordinator
