// The books are the coordinator's durable side of the ledger: the total, the members, what each has
// been granted, and the edges between them. In every period,
//
//   total = reserve + the grants of all members, retired ones included
//
// where the reserve is the part of the total that no member has been given. A member's holding is
// its grant plus what it has received, net, over its edges. Only the agents know those amounts.
//
// A member is one incarnation of an agent, which means one life of its store. Its assignment is
// what it is told of the books: the terms, its grant and its neighbours. Every change here keeps
// the equation, and raises the version of each assignment that it alters.

#ifndef EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_
#define EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_

#include <cstddef>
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
#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

using Member = v1::MemberRecord;

// A retired member has been released or replaced, and its neighbours stop trading with it. Its
// record stays until its holding is settled; see settlement.h. All other members are current.
inline bool Retired(const Member& member) { return member.state() >= Member::STATE_REPLACED; }

class Books {
 public:
  // Reads the stored records into new books. DataLoss if they are damaged, or do not add up.
  absl::Status Load(const runtime::Records& records);
  // Appends a write for each record that has changed since the last call. If there is any, it first
  // checks the books' invariants, so that books which do not add up are never stored or acted on.
  void TakeWrites(std::vector<runtime::Record>& writes);
  // The incarnations whose assignments have changed since the last call.
  std::set<uint64_t> TakeReassigned() { return std::exchange(reassigned_, {}); }

  const v1::LedgerRecord& ledger() const { return ledger_; }
  const v1::Terms& terms() const { return ledger_.terms(); }
  // The waits that follow from the terms. The reference stays valid when they change.
  const runtime::Timing& timing() const { return timing_; }
  // The shape of all amounts here.
  runtime::Shape shape() const;
  // The first period of the horizon, with which all amounts here begin.
  int64_t first_period() const { return ledger_.first_period(); }
  runtime::Amounts Reserve() const;

  // For the fields that have no method here. Do not change the total, the reserve or the terms.
  v1::LedgerRecord& EditLedger();
  // Opens books that have no members, with all of the total in reserve.
  void Open(uint64_t id, const v1::Terms& terms, const runtime::Amounts& total);
  void SetTerms(const v1::Terms& terms);
  // The difference goes to the reserve. Under a cap, a decrease is also added to LedgerRecord.cut.
  void SetTotal(const runtime::Amounts& total);
  // Drops the periods before `first_period`, and repeats the last one. Agents shift their grants in
  // the same way, so no assignment changes. It never moves back.
  void MoveTo(int64_t first_period);
  // See Assignment.total_falls_at.
  void SetTotalFallsAt(int64_t period);

  // All members, by incarnation.
  const std::map<uint64_t, Member>& members() const { return members_; }
  const Member& member(uint64_t incarnation) const { return members_.at(incarnation); }
  // The current member of that name, or null.
  const Member* Current(const std::string& name) const;
  size_t current_count() const { return current_.size(); }
  // The current members by their positions, which run from 0 without a gap.
  std::vector<const Member*> InOrder() const;

  // Adds a current member. It has no grant yet, and no other current member has its name.
  void Admit(Member member);
  // For the fields that no assignment shows, such as the position, the fallback and the lease.
  Member& EditMember(uint64_t incarnation);
  void SetAddress(uint64_t incarnation, const std::string& address);
  // Retiring a member closes its edges. A retired member never becomes current again.
  void SetState(uint64_t incarnation, Member::State state);
  // Moves `amounts` from the reserve to the member's grant. Negative entries are taken back.
  void Grant(uint64_t incarnation, const runtime::Amounts& amounts);
  // Removes a retired member that has no edges left. Its grant returns to the reserve.
  void Remove(uint64_t incarnation);

  // All edges, by id.
  const std::map<uint64_t, v1::EdgeRecord>& edges() const { return edges_; }
  const std::set<uint64_t>& EdgesOf(uint64_t incarnation) const {
    return incident_.at(incarnation);
  }
  const Member& OtherEnd(uint64_t edge, uint64_t incarnation) const;
  // Links two current members by an edge whose id has never been used.
  void OpenEdge(uint64_t a, uint64_t b);
  // Tells both ends to stop using the edge, and to report their final counters.
  void CloseEdge(uint64_t edge);
  // Removes a closing edge. `net` is what went over it from its end `a` to `b`. That moves from the
  // grant of `a` to the grant of `b`, so both keep their holdings without the edge's counters.
  void FoldEdge(uint64_t edge, const runtime::Amounts& net);

  v1::Assignment AssignmentOf(const Member& member) const;

 private:
  // Whether a stored ledger record has usable terms, and lists of their shape.
  bool ValidLedger() const;
  // DataLoss if an invariant is broken. It takes one pass over the grants and the edges.
  absl::Status CheckInvariants() const;
  // Shifts the members to the ledger's horizon. That is not written, since Load repeats it, so a
  // new period costs one write however many members there are.
  void MoveMembers();
  // As EditMember, for a change that the member has to be told of.
  Member& Reassign(uint64_t incarnation);

  v1::LedgerRecord ledger_;
  std::map<uint64_t, Member> members_;
  std::map<uint64_t, v1::EdgeRecord> edges_;

  // These follow from the records above: the terms' waits, the incarnation of each current name,
  // and the edges of each incarnation.
  runtime::Timing timing_;
  absl::flat_hash_map<std::string, uint64_t> current_;
  absl::flat_hash_map<uint64_t, std::set<uint64_t>> incident_;

  // What TakeWrites and TakeReassigned have yet to hand out.
  bool ledger_changed_ = false;
  std::set<uint64_t> changed_members_;
  std::set<uint64_t> changed_edges_;
  std::set<uint64_t> reassigned_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_LEDGER_BOOKS_H_
