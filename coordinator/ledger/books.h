// The coordinator's durable state: the ledger, its members and their edges.
//
//   total = reserve + the grants of all members, retired ones included
//
// Every change here keeps that equation, and raises the version of each assignment that it alters.

#ifndef EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_
#define EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/store.h"

namespace evenkeel::coordinator {

using Member = v1::MemberRecord;

// A retired member is fenced off. Its record stays until all its edges are settled.
inline bool Retired(const Member& member) { return member.state() >= Member::STATE_REPLACED; }

class Books {
 public:
  // DataLoss if the records are damaged, or do not add up.
  absl::Status Load(const runtime::Records& records);
  // Appends what has changed since the last call.
  void TakeWrites(std::vector<runtime::Record>& writes);
  // The members whose assignments have changed since the last call.
  std::set<uint64_t> TakeReassigned() { return std::exchange(reassigned_, {}); }

  const v1::LedgerRecord& ledger() const { return ledger_; }
  const v1::Terms& terms() const { return ledger_.terms(); }
  // Of the horizon. All amounts here begin with it.
  int64_t first_period() const { return ledger_.first_period(); }
  // For all but the total, the reserve and the terms.
  v1::LedgerRecord& EditLedger();
  // Opens the books with all of the total in reserve.
  void Open(uint64_t id, const v1::Terms& terms, const runtime::Quanta& total);
  void SetTerms(const v1::Terms& terms);
  // The difference goes to the reserve.
  void SetTotal(const runtime::Quanta& total);
  // Drops the periods before that one. No assignment changes by it.
  void MoveTo(int64_t first_period);
  // See Assignment.total_falls_at.
  void SetFall(int64_t period);

  // By incarnation.
  const std::map<uint64_t, Member>& members() const { return members_; }
  const Member& member(uint64_t incarnation) const { return members_.at(incarnation); }
  // The member of that name that is not retired, if there is one.
  const Member* Current(const std::string& name) const;
  size_t current_count() const { return current_.size(); }
  // Those members, by their position.
  std::vector<const Member*> InOrder() const;

  // `member` has no grant yet, and no current member has its name.
  void Admit(Member member);
  // For what no assignment shows: a position, a fallback, a lease.
  Member& EditMember(uint64_t incarnation);
  void SetAddress(uint64_t incarnation, const std::string& address);
  // Retiring a member closes its edges.
  void SetState(uint64_t incarnation, Member::State state);
  // From the reserve.
  void Grant(uint64_t incarnation, const runtime::Quanta& amounts);
  // A retired member without edges. Its grant returns to the reserve.
  void Remove(uint64_t incarnation);

  const std::map<uint64_t, v1::EdgeRecord>& edges() const { return edges_; }
  const std::set<uint64_t>& EdgesOf(uint64_t incarnation) const {
    return incident_.at(incarnation);
  }
  const Member& OtherEnd(uint64_t edge, uint64_t incarnation) const;
  void OpenEdge(uint64_t a, uint64_t b);
  void CloseEdge(uint64_t edge);
  // Removes an edge, and moves the net amount that went from its end `a` to `b` into their grants.
  void Fold(uint64_t edge, const runtime::Quanta& net);

  v1::Assignment AssignmentOf(const Member& member) const;

 private:
  absl::Status Check() const;
  // A stored member may be of an earlier horizon, since moving it changes nothing.
  void MoveMembers();
  Member& Reassign(uint64_t incarnation);

  v1::LedgerRecord ledger_;
  std::map<uint64_t, Member> members_;
  std::map<uint64_t, v1::EdgeRecord> edges_;
  absl::flat_hash_map<std::string, uint64_t> current_;
  absl::flat_hash_map<uint64_t, std::set<uint64_t>> incident_;

  bool ledger_changed_ = false;
  std::set<uint64_t> changed_members_;
  std::set<uint64_t> changed_edges_;
  std::set<uint64_t> reassigned_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_
