#include "coordinator/ledger/distribution.h"

#include <algorithm>
#include <cmath>

#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {
namespace {

// A member from which amounts may be taken back.
struct Payer {
  uint64_t incarnation = 0;
  const v1::Report* report = nullptr;
  // The change of its grant, which is nowhere positive.
  runtime::Amounts grant;
};

// Takes up to `due` in one entry, first in proportion to what the payers can spare and then from
// their minimums. Returns what is still to be taken.
int64_t TakeFromEntry(int entry, int64_t due, std::vector<Payer>& payers) {
  const auto spare = [&](const Payer& payer) {
    return std::max<int64_t>(payer.report->spare(entry), 0);
  };
  const auto take = [&](Payer& payer, int64_t most) {
    const int64_t amount = std::clamp<int64_t>(most, 0, due);
    payer.grant[entry] -= amount;
    due -= amount;
  };
  double all_spare = 0;
  for (const Payer& payer : payers) all_spare += static_cast<double>(spare(payer));
  const double share = static_cast<double>(due) / std::max(all_spare, static_cast<double>(due));
  for (Payer& payer : payers) {
    const double part = std::ceil(share * static_cast<double>(spare(payer)));
    take(payer, std::min(spare(payer), runtime::SaturatedCast(part)));
  }
  // Nobody is left in debt, since the running devices would not give up their minimums to cover it.
  for (size_t left = payers.size(); left > 0; --left) {
    Payer& payer = payers[left - 1];
    take(payer, runtime::Saturated(payer.report->holding(entry)) + payer.grant[entry]);
  }
  return due;
}

void TakeBack(Books& books, const MemberSessions& sessions, const std::vector<uint64_t>& members,
              const runtime::Amounts& free) {
  std::vector<Payer> payers;
  for (const uint64_t incarnation : members) {
    const Member& member = books.member(incarnation);
    const v1::Report* report = sessions.ReportOf(member);
    // Holdings that are on the move say nothing about what can be spared.
    if (report == nullptr || report->version() != member.version() || report->busy() ||
        report->unsettled()) {
      return;
    }
    if (report->spare_size() > 0)
      payers.push_back({incarnation, report, runtime::Amounts(free.shape())});
  }
  for (int entry = 0; entry < std::ssize(free) && !payers.empty(); ++entry) {
    if (free[entry] >= 0) continue;
    const int64_t rest = TakeFromEntry(entry, -runtime::Saturated(free[entry]), payers);
    // If some member is not among the payers, it holds the rest. Otherwise the total is below zero.
    // The last payer then goes into debt, so that the plan shows a shortfall.
    if (payers.size() == books.members().size()) payers.back().grant[entry] -= rest;
  }
  for (const Payer& payer : payers) books.Grant(payer.incarnation, payer.grant);
}

}  // namespace

runtime::Amounts Distributable(const Books& books) {
  const v1::LedgerRecord& ledger = books.ledger();
  runtime::Amounts free = books.Reserve();
  for (const auto& earmark : ledger.earmarks()) runtime::Subtract(free, earmark.amounts());
  if (!runtime::IsCapped(books.terms())) return free;
  // An earmark can exceed what its agent held, if the agent was still waiting for its minimum and
  // so uses none of it. That alone is no reason to take anything back, so no more is taken than an
  // overdrawn reserve or a lowered total calls for.
  for (int entry = 0; entry < ledger.reserve_size(); ++entry) {
    const int64_t cut = ledger.cut().empty() ? 0 : ledger.cut(entry);
    free[entry] = std::max(free[entry], std::min(ledger.reserve(entry), -cut));
  }
  return free;
}

void GrantEvenly(Books& books, const runtime::Amounts& amounts,
                 const std::vector<uint64_t>& members) {
  runtime::Amounts left = amounts;
  auto sharers = static_cast<int64_t>(members.size());
  for (const uint64_t incarnation : members) {
    runtime::Amounts share = left;
    for (int64_t& amount : share) amount /= sharers;
    books.Grant(incarnation, share);
    runtime::Subtract(left, share);
    --sharers;
  }
}

void Distribute(Books& books, const MemberSessions& sessions, runtime::Time now) {
  runtime::Amounts free = Distributable(books);
  if (runtime::AllZero(free)) return;
  std::vector<uint64_t> members;
  for (const Member* member : books.InOrder()) {
    if (member->state() == Member::STATE_ACTIVE && !sessions.Silent(member->name(), now)) {
      members.push_back(member->incarnation());
    }
  }
  if (runtime::IsCapped(books.terms()) && std::ranges::min(free) < 0) {
    TakeBack(books, sessions, members, free);
    for (int64_t& amount : free) amount = std::max<int64_t>(amount, 0);
  }
  GrantEvenly(books, free, members);
}

}  // namespace evenkeel::coordinator
