#include "coordinator/ledger/distribution.h"

#include <algorithm>
#include <cmath>

#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {
namespace {

struct Payer {
  uint64_t incarnation = 0;
  const v1::Report* report = nullptr;
  // Not positive.
  runtime::Quanta grant;
};

// Returns what is still to be taken.
int64_t TakeInPeriod(int period, int64_t due, std::vector<Payer>& payers) {
  const auto spare = [&](const Payer& payer) {
    return std::max<int64_t>(payer.report->spare(period), 0);
  };
  const auto take = [&](Payer& payer, int64_t most) {
    const int64_t amount = std::clamp<int64_t>(most, 0, due);
    payer.grant[period] -= amount;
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
    take(payer, runtime::Saturated(payer.report->holding(period)) + payer.grant[period]);
  }
  return due;
}

void TakeBack(Books& books, const Attendance& attendance, const std::vector<uint64_t>& members,
              const runtime::Quanta& free) {
  std::vector<Payer> payers;
  for (const uint64_t incarnation : members) {
    const Member& member = books.member(incarnation);
    const v1::Report* report = attendance.ReportOf(member);
    // Holdings that are on the move say nothing about what can be spared.
    if (report == nullptr || report->version() != member.version() || report->busy() ||
        report->unsettled()) {
      return;
    }
    if (report->spare_size() > 0)
      payers.push_back({incarnation, report, runtime::Quanta(free.size(), 0)});
  }
  for (int period = 0; period < std::ssize(free) && !payers.empty(); ++period) {
    if (free[period] >= 0) continue;
    const int64_t rest = TakeInPeriod(period, -runtime::Saturated(free[period]), payers);
    // Silent members hold the rest. Without any, the total is below zero, and shows as a shortfall.
    if (payers.size() == books.members().size()) payers.back().grant[period] -= rest;
  }
  for (const Payer& payer : payers) books.Grant(payer.incarnation, payer.grant);
}

}  // namespace

runtime::Quanta Distributable(const Books& books) {
  const v1::LedgerRecord& ledger = books.ledger();
  runtime::Quanta free = runtime::ToQuanta(ledger.reserve());
  for (const auto& earmark : ledger.earmarks()) runtime::Subtract(free, earmark.amounts());
  if (!runtime::IsCapped(books.terms())) return free;
  // An earmark may exceed what its agent held, if that was still waiting and so uses none of it.
  // That alone is no reason to take anything back.
  for (int period = 0; period < ledger.reserve_size(); ++period) {
    const int64_t cut = ledger.cut().empty() ? 0 : ledger.cut(period);
    free[period] = std::max(free[period], std::min(ledger.reserve(period), -cut));
  }
  return free;
}

void GrantEvenly(Books& books, const runtime::Quanta& amounts,
                 const std::vector<uint64_t>& members) {
  runtime::Quanta left = amounts;
  auto sharers = static_cast<int64_t>(members.size());
  for (const uint64_t incarnation : members) {
    runtime::Quanta share = left;
    for (int64_t& amount : share) amount /= sharers;
    books.Grant(incarnation, share);
    runtime::Subtract(left, share);
    --sharers;
  }
}

void Distribute(Books& books, const Attendance& attendance, runtime::Time now) {
  runtime::Quanta free = Distributable(books);
  if (runtime::AllZero(free)) return;
  std::vector<uint64_t> members;
  for (const Member* member : books.InOrder()) {
    if (member->state() == Member::STATE_ACTIVE && !attendance.Silent(member->name(), now)) {
      members.push_back(member->incarnation());
    }
  }
  if (runtime::IsCapped(books.terms()) && std::ranges::min(free) < 0) {
    TakeBack(books, attendance, members, free);
    for (int64_t& amount : free) amount = std::max<int64_t>(amount, 0);
  }
  GrantEvenly(books, free, members);
}

}  // namespace evenkeel::coordinator
