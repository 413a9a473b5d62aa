// Checks the promise "conserved": no amount is ever created or lost. It keeps a copy of all stores,
// and reads them without the code that wrote them, so that it cannot share a bug with that code.
//
// Holdings plus amounts in flight equal the total as long as
//   - the grants and the reserve add up to the total,
//   - an agent's grant is the coordinator's, at equal versions,
//   - no running total ever falls, and none is received beyond what was given, and
//   - an edge is folded only once each surviving end has fenced it, and a fenced edge never moves.
// Each of these is checked. Once nothing is in flight, so is the sum itself.
//
// An agent fences an edge by storing that it is closing. The coordinator folds an edge by adding
// its net amount to the grants of its ends, and deleting it.

#ifndef EVENKEEL_FAULTS_AUDITS_LEDGER_AUDIT_H_
#define EVENKEEL_FAULTS_AUDITS_LEDGER_AUDIT_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/store.h"

namespace evenkeel::faults {

class LedgerAudit {
 public:
  // These bring the audit's copy of the stores up to date. An owner whose store is lost has no
  // records.
  void Apply(const runtime::Record& write);
  void Replace(const std::string& owner, const runtime::Records& records);

  // Checks the four rules. The copy must show all stores at one instant. An error says what is
  // broken.
  absl::Status Check();
  // Whether every member has its current assignment, no edge is closing, and nothing is in flight.
  bool Quiet() const;
  // Checks that the holdings and the reserve add up to the total. Call it only when Quiet.
  absl::Status CheckSum() const;

  // Null before the coordinator's first commit.
  const v1::LedgerRecord* ledger() const { return ledger_ ? &*ledger_ : nullptr; }
  // Whether the coordinator has a record of that name: a member, retired or not, or an earmark.
  bool Lists(const std::string& name) const;
  // The agent's holding, or nothing if its store has no assignment. It begins with the agent's own
  // first period, or with `from` if that is later.
  std::optional<runtime::Amounts> Holding(const std::string& name, int64_t from = 0) const;
  // How many transfers all agents have made.
  int64_t transfers() const { return transfers_; }

 private:
  struct AgentStore {
    std::optional<v1::Assignment> assignment;
    std::map<uint64_t, v1::Account> accounts;
    // The edges that were closing at an earlier check.
    std::set<uint64_t> fenced;
  };

  void ApplyToBooks(const runtime::Record& write);
  void ApplyAccount(const runtime::Record& write, AgentStore& store);
  // The member's store, if that is of this ledger and this incarnation.
  const AgentStore* StoreOf(const v1::MemberRecord& member) const;
  absl::Status CheckBooks() const;
  absl::Status CheckEdges(const std::string& name, const AgentStore& store) const;
  // The other end's account of an edge. Null if that store no longer has the edge.
  const v1::Account* Counterpart(const v1::Assignment& assignment,
                                 const v1::Assignment::Neighbour& neighbour) const;

  std::optional<v1::LedgerRecord> ledger_;
  std::map<std::string, v1::MemberRecord> members_;
  std::map<uint64_t, v1::EdgeRecord> edges_;
  std::map<std::string, AgentStore> agents_;
  int64_t transfers_ = 0;
  // The first broken rule that only the order of writes shows, which the next Check returns.
  absl::Status history_;
};

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_LEDGER_AUDIT_H_
