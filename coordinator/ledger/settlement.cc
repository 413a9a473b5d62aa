#include "coordinator/ledger/settlement.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "coordinator/ledger/distribution.h"
#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {
namespace {

// Picks the newer of two records of one running total. That is the giver's, unless the giver is
// retired and so has none, or its store is an old copy.
v1::RunningTotal Newer(const v1::RunningTotal& given, const v1::RunningTotal& received) {
  return received.version() > given.version() ? received : given;
}

// Sets `group` to the retired members that are connected to `first` through retired members.
// Returns whether none of them has an edge to a current member.
bool CollectRetiredGroup(const Books& books, uint64_t first, std::set<uint64_t>& group) {
  bool complete = true;
  group = {first};
  for (std::vector<uint64_t> open = {first}; !open.empty();) {
    const uint64_t incarnation = open.back();
    open.pop_back();
    for (const uint64_t edge : books.EdgesOf(incarnation)) {
      const Member& other = books.OtherEnd(edge, incarnation);
      complete = complete && Retired(other);
      if (Retired(other) && group.insert(other.incarnation()).second) {
        open.push_back(other.incarnation());
      }
    }
  }
  return complete;
}

void SettleGroup(Books& books, const std::set<uint64_t>& group,
                 std::vector<runtime::LogLine>& log) {
  const runtime::Amounts zero(books.shape());
  runtime::Amounts sum = zero;
  std::vector<uint64_t> heirs;
  for (const uint64_t incarnation : group) {
    // Whatever went over an edge inside the group cancels in the sum.
    while (!books.EdgesOf(incarnation).empty())
      books.FoldEdge(*books.EdgesOf(incarnation).begin(), zero);
    const Member& member = books.member(incarnation);
    runtime::Add(sum, member.grant());
    const Member* heir = books.Current(member.name());
    if (member.state() == Member::STATE_REPLACED && heir != nullptr) {
      heirs.push_back(heir->incarnation());
    } else if (member.state() != Member::STATE_REPLACED) {
      log.push_back({runtime::Level::kInfo, member.name(), "its holding is freed"});
    }
    if (member.state() == Member::STATE_LAPSED && !runtime::AllZero(member.fallback_need())) {
      v1::LedgerRecord::Earmark& earmark = *books.EditLedger().add_earmarks();
      earmark.set_agent(member.name());
      *earmark.mutable_amounts() = member.fallback_need();
    }
    books.Remove(incarnation);
  }
  // Under a cap, earmarks and a lowered total have first call on what was freed.
  if (runtime::IsCapped(books.terms())) {
    const runtime::Amounts free = Distributable(books);
    for (size_t entry = 0; entry < sum.size(); ++entry) {
      sum[entry] = std::min(sum[entry], std::max<int64_t>(free[entry], 0));
    }
  }
  GrantEvenly(books, sum, heirs);
}

}  // namespace

void FoldClosedEdges(Books& books, const MemberSessions& sessions) {
  // The final counters that current members have reported, by edge and incarnation.
  std::map<std::pair<uint64_t, uint64_t>, const v1::Account*> finals;
  for (const auto& [incarnation, member] : books.members()) {
    const v1::Report* report = sessions.ReportOf(member);
    if (report == nullptr || Retired(member)) continue;
    for (const v1::Account& account : report->closed()) {
      finals[{account.edge(), incarnation}] = &account;
    }
  }
  const auto final_of = [&](uint64_t edge, uint64_t end) -> const v1::Account* {
    if (Retired(books.member(end))) return &v1::Account::default_instance();
    const auto found = finals.find({edge, end});
    return found == finals.end() ? nullptr : found->second;
  };
  for (const auto& [key, account] : finals) {
    const auto edge = books.edges().find(key.first);
    if (edge == books.edges().end() || !edge->second.closing()) continue;
    const bool is_end = key.second == edge->second.a() || key.second == edge->second.b();
    const v1::Account* a = final_of(key.first, edge->second.a());
    const v1::Account* b = final_of(key.first, edge->second.b());
    if (!is_end || a == nullptr || b == nullptr) continue;
    // A transfer from a current member counts even if it never arrived, and reaches its receiver
    // through the grant. A transfer from a retired member that its neighbour never received is
    // cancelled, and the amount stays in the retired member's holding.
    runtime::Amounts net(books.shape());
    runtime::Add(net, Newer(a->given(), b->received()).amounts());
    runtime::Subtract(net, Newer(b->given(), a->received()).amounts());
    books.FoldEdge(key.first, net);
  }
}

bool SettleRetired(Books& books, std::vector<runtime::LogLine>& log) {
  std::set<uint64_t> retired;
  for (const auto& [incarnation, member] : books.members()) {
    if (Retired(member)) retired.insert(incarnation);
  }
  std::set<std::string> unsettled;
  for (std::set<uint64_t> group; !retired.empty();) {
    const bool complete = CollectRetiredGroup(books, *retired.begin(), group);
    for (const uint64_t incarnation : group) {
      retired.erase(incarnation);
      if (!complete) unsettled.insert(books.member(incarnation).name());
    }
    if (complete) SettleGroup(books, group, log);
  }
  bool activated = false;
  for (const auto& [incarnation, member] : books.members()) {
    if (member.state() != Member::STATE_HEIR || unsettled.contains(member.name())) continue;
    books.SetState(incarnation, Member::STATE_ACTIVE);
    log.push_back(
        {runtime::Level::kInfo, member.name(), "its holding is rebuilt from its neighbours"});
    activated = true;
  }
  return activated;
}

}  // namespace evenkeel::coordinator
