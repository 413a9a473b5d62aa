// The part of Membership that founds a ledger.
//
// Nothing is granted until every expected agent has checked in, because an empty store may mean a
// new cluster or a lost store, and only the agents know which. Agents of an earlier ledger stop
// trading and keep their holdings as their first grants; what was in flight is handed out anew.

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "coordinator/ledger/distribution.h"
#include "coordinator/membership/membership.h"
#include "runtime/machine/terms.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {

std::vector<std::string> Membership::Expected() const {
  const v1::LedgerRecord& ledger = books_.ledger();
  std::set<std::string> passed(ledger.excused().begin(), ledger.excused().end());
  std::vector<std::string> expected;
  const auto expect = [&](const std::string& name) {
    const Attendee* attendee = attendance_.Find(name);
    const bool there = ledger.founded() ? books_.Current(name) != nullptr
                                        : attendee != nullptr && attendee->session != 0;
    if (!there && passed.insert(name).second) expected.push_back(name);
  };
  for (const std::string& name : config_.names) expect(name);
  if (ledger.founded()) return expected;
  for (const auto& [name, attendee] : attendance_.all()) {
    for (const auto& neighbour : attendee.report.assignment().neighbours())
      expect(neighbour.name());
  }
  return expected;
}

void Membership::TryFounding() {
  const size_t excused = books_.ledger().excused().size();
  recalling_ = attendance_.all().size() + excused >= config_.names.size() && Expected().empty();
  if (!recalling_) return;
  obstacle_.clear();
  const v1::Terms* earlier = nullptr;
  bool handed_over = true;
  for (const auto& [name, attendee] : attendance_.all()) {
    const v1::Report& report = attendee.report;
    if (report.ledger() == 0) continue;
    const v1::Terms& terms = report.assignment().terms();
    if (earlier == nullptr) earlier = &terms;
    absl::Status fits = absl::InvalidArgumentError("its store is of another cluster");
    if (runtime::ValidTerms(terms) && runtime::SameLedgerTerms(terms, *earlier))
      fits = config_.Continues(terms);
    if (!fits.ok()) {
      obstacle_ = absl::StrCat("cannot take over from ", Quoted(name), ": ", fits.message());
      recalling_ = false;
      return;
    }
    // Some may not have learnt yet that the horizon rolls.
    if (runtime::Rolls(terms)) earlier = &terms;
    handed_over = handed_over && report.recalled_by() == books_.ledger().id() &&
                  runtime::ValidQuanta(report.holding(), terms.periods());
  }
  if (!handed_over) return;
  recalling_ = false;
  Found(earlier != nullptr ? config_.Amended(*earlier) : config_.terms);
}

void Membership::TakeOverHorizon() {
  int64_t falls_at = 0;
  for (const auto& [name, attendee] : attendance_.all()) {
    books_.MoveTo(attendee.report.first_period());
    const int64_t own = attendee.report.assignment().total_falls_at();
    if (own != 0 && (falls_at == 0 || own < falls_at)) falls_at = own;
  }
  books_.SetFall(falls_at);
  attendance_.FollowHorizon();
}

void Membership::Found(const v1::Terms& terms) {
  if (runtime::Rolls(terms)) TakeOverHorizon();
  config_.Open(books_, books_.ledger().id(), terms);
  std::set<uint64_t> predecessors;
  const auto admit = [&](const std::string& name) {
    const Attendee* attendee = attendance_.Find(name);
    if (attendee == nullptr || attendee->session == 0 ||
        books_.members().contains(attendee->incarnation)) {
      return;
    }
    Admit(name, *attendee);
    if (attendee->report.ledger() == 0) return;
    predecessors.insert(attendee->report.ledger());
    books_.Grant(attendee->incarnation, runtime::ToQuanta(attendee->report.holding()));
  };
  for (const std::string& name : config_.names) admit(name);
  for (const auto& [name, attendee] : attendance_.all()) admit(name);
  if (predecessors.empty()) {
    // No device runs yet, so even a negative total is no cut.
    std::vector<uint64_t> members;
    for (const Member* member : books_.InOrder()) members.push_back(member->incarnation());
    GrantEvenly(books_, runtime::ToQuanta(books_.ledger().reserve()), members);
    books_.EditLedger().clear_cut();
  } else {
    // The agents keep their incarnations, so a late message must not find its edge's number in use.
    books_.EditLedger().set_last_edge(books_.ledger().id() >> 8);
  }
  runtime::Fill(books_.EditLedger().mutable_predecessors(), predecessors);
  books_.EditLedger().set_founded(true);
  log_.push_back({predecessors.empty() ? runtime::Level::kInfo : runtime::Level::kWarning,
                  runtime::kCoordinator,
                  absl::StrCat(predecessors.empty() ? "founded a ledger of "
                                                    : "rebuilt the lost ledger from its ",
                               books_.current_count(), " agents")});
}

}  // namespace evenkeel::coordinator
