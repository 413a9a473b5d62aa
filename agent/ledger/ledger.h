// An agent's durable record of what it holds. All amounts are whole quanta, so sums are exact.
//
//   holding = grant + all received - all given
//
// The grant is what the coordinator has issued to the agent, and comes with its assignment. For
// each edge to a neighbour, an account has two running totals: all that was ever given over the
// edge, and all that was received. A transfer raises the giver's total, and the receiver copies the
// newest total that it sees. So a message that is lost, repeated or overtaken can neither create
// nor destroy an amount, and nothing is ever refunded.
//
// This file only keeps the books. links.h carries the totals to the neighbours, and payment.h
// decides when to give.

#ifndef EVENKEEL_AGENT_LEDGER_LEDGER_H_
#define EVENKEEL_AGENT_LEDGER_LEDGER_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/store.pb.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/store.h"

namespace evenkeel::agent {

class Ledger {
 public:
  // Returns DataLoss if the records are damaged. The ledger is then empty, and its next writes
  // delete them.
  absl::Status Load(const runtime::Records& records);

  // Whether the agent has an assignment, which is stored in its SeatRecord. Until the coordinator
  // has admitted the agent it has none, and everything below is empty or zero.
  bool seated() const { return seat_.has_assignment(); }
  const v1::Assignment& assignment() const { return seat_.assignment(); }
  const v1::Terms& terms() const { return assignment().terms(); }
  // The id of the new ledger for which the agent has stopped trading, or zero.
  uint64_t recalled_by() const { return seat_.recalled_by(); }
  // The first period of the horizon. All amounts here begin with it.
  int64_t first_period() const { return seat_.first_period(); }
  // The last stored reading of the cluster's clock.
  const v1::ClockMark& mark() const { return seat_.mark(); }
  const runtime::Amounts& holding() const { return holding_; }
  // An edge that was never used has an empty account.
  const v1::Account& account(uint64_t edge) const;

  // Replaces the assignment, and ends a recall. Drops the accounts of the edges that `assignment`
  // lacks, since its grant includes their net amounts.
  void Adopt(const v1::Assignment& assignment);
  void Recall(uint64_t new_ledger);
  // Forgets the assignment and all accounts.
  void Clear();
  // Drops the periods before `first_period`. The horizon never moves back.
  void MoveTo(int64_t first_period);
  void Mark(const v1::ClockMark& mark);

  // Takes `amounts` out of the holding, for good. They must have the holding's shape, and none may
  // be negative.
  void Give(uint64_t edge, const runtime::Amounts& amounts);
  // Takes the neighbour's running total of what it has given. Ignores a total that is not newer,
  // that is malformed or lower than the last, or that is for a later horizon.
  void Receive(uint64_t edge, const v1::RunningTotal& total);

  // Appends what has changed since the last call. From time to time it first checks the holding
  // against the equation above.
  void TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes);

  // Takes constant time.
  void CheckInvariants() const;

 private:
  absl::Status Parse(const runtime::Records& records);
  // The edge's account, which the next TakeWrites will store.
  v1::Account& MutableAccount(uint64_t edge);
  // Moves the grant and the accounts to the horizon, and works out the holding from them. A stored
  // account may be of an earlier horizon: moving it changes no amount, so it is not written again.
  void RecomputeHolding();
  runtime::Amounts GrantPlusAccounts() const;

  v1::SeatRecord seat_;
  std::map<uint64_t, v1::Account> accounts_;
  // Give and Receive keep this up to date, without adding up all accounts.
  runtime::Amounts holding_;
  size_t writes_since_check_ = 0;

  // What the next TakeWrites has to store or delete.
  bool seat_changed_ = false;
  std::set<uint64_t> changed_accounts_;
  std::vector<std::string> damaged_keys_;
};

// Whether an assignment, from a store or from the network, is safe to work with.
bool ValidAssignment(const v1::Assignment& assignment);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_LEDGER_H_
