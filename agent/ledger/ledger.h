// An agent's durable state: its assignment, and the counters of its edges.
//
//   holding = grant + all received - all given

#ifndef EVENKEEL_AGENT_LEDGER_LEDGER_H_
#define EVENKEEL_AGENT_LEDGER_LEDGER_H_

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
  // DataLoss if the records are damaged. The ledger is then empty, and its next writes delete them.
  absl::Status Load(const runtime::Records& records);

  // False until the coordinator has admitted the agent. All below is then empty.
  bool seated() const { return seat_.has_assignment(); }
  const v1::Assignment& assignment() const { return seat_.assignment(); }
  uint64_t recalled_by() const { return seat_.recalled_by(); }
  // Of the horizon. All amounts here begin with it.
  int64_t first_period() const { return seat_.first_period(); }
  const v1::ClockMark& mark() const { return seat_.mark(); }
  const runtime::Quanta& holding() const { return holding_; }
  // All zero for an edge that was never used.
  const v1::Account& account(uint64_t edge) const;

  // Drops the accounts of the edges that `assignment` lacks, since its grant includes them.
  void Adopt(const v1::Assignment& assignment);
  void Recall(uint64_t new_ledger);
  void Clear();
  // Drops the periods before that one.
  void MoveTo(int64_t first_period);
  void Mark(const v1::ClockMark& mark);

  // `amounts` are not negative.
  void Give(uint64_t edge, const runtime::Quanta& amounts);
  // Ignores a total that is not newer, that is malformed or lower than the last, or that is for a
  // later horizon.
  void Receive(uint64_t edge, const v1::RunningTotal& total);

  // Appends what has changed since the last call.
  void TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes);

 private:
  absl::Status Parse(const runtime::Records& records);
  v1::Account& Change(uint64_t edge);
  // Brings all lists to the horizon. A stored account may be older, since moving it changes
  // nothing.
  void Recount();

  v1::SeatRecord seat_;
  std::map<uint64_t, v1::Account> accounts_;
  runtime::Quanta holding_;
  bool seat_changed_ = false;
  std::set<uint64_t> changed_accounts_;
  std::vector<std::string> damaged_keys_;
};

// Whether an assignment, from a store or from the network, is safe to work with.
bool ValidAssignment(const v1::Assignment& assignment);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_LEDGER_H_
