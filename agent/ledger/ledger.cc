#include "agent/ledger/ledger.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

absl::flat_hash_set<uint64_t> EdgesOf(const v1::Assignment& assignment) {
  absl::flat_hash_set<uint64_t> edges;
  for (const auto& neighbour : assignment.neighbours()) edges.insert(neighbour.edge());
  return edges;
}

// A total has no amounts until its first transfer, and may be of an earlier horizon than the
// ledger.
bool ValidTotal(const v1::RunningTotal& total, runtime::Shape shape, int64_t first_period) {
  return std::cmp_equal(total.amounts_size(), total.version() == 0 ? 0 : shape.entries()) &&
         total.first_period() >= 0 && total.first_period() <= first_period;
}

}  // namespace

bool ValidAssignment(const v1::Assignment& assignment) {
  return assignment.ledger() != 0 && runtime::ValidTerms(assignment.terms()) &&
         std::cmp_equal(assignment.grant_size(), runtime::ShapeOf(assignment.terms()).entries()) &&
         runtime::ValidPeriod(assignment.first_period()) &&
         runtime::ValidPeriod(assignment.total_falls_at()) &&
         (runtime::Rolls(assignment.terms()) ||
          assignment.first_period() + assignment.total_falls_at() == 0) &&
         EdgesOf(assignment).size() == assignment.neighbours().size();
}

absl::Status Ledger::Load(const runtime::Records& records) {
  absl::Status status = Parse(records);
  if (!status.ok()) {
    seat_.Clear();
    accounts_.clear();
    // Part of a ledger is worse than none, since its holding would be wrong. The device's records
    // are not the ledger's, and stay.
    for (const auto& [key, value] : records) {
      if (key != runtime::kDeviceKey && key != runtime::kInputsKey) damaged_keys_.push_back(key);
    }
  }
  RecomputeHolding();
  return status;
}

absl::Status Ledger::Parse(const runtime::Records& records) {
  const auto damaged = [](const std::string& key) {
    return absl::DataLossError(absl::StrCat("the record \"", key, "\" is damaged"));
  };
  if (const auto seat = records.find(runtime::kSeatKey); seat != records.end()) {
    if (!seat_.ParseFromString(seat->second) || !ValidAssignment(assignment()) ||
        first_period() != assignment().first_period() || !runtime::ValidMoment(mark().moment())) {
      return damaged(runtime::kSeatKey);
    }
  }
  const absl::flat_hash_set<uint64_t> edges = EdgesOf(assignment());
  const runtime::Shape shape = runtime::ShapeOf(terms());
  for (const auto& [key, value] : records) {
    if (!key.starts_with(runtime::kAccountPrefix)) continue;
    v1::Account account;
    if (!account.ParseFromString(value) || !edges.contains(account.edge()) ||
        !ValidTotal(account.given(), shape, first_period()) ||
        !ValidTotal(account.received(), shape, first_period())) {
      return damaged(key);
    }
    accounts_[account.edge()] = account;
  }
  return absl::OkStatus();
}

const v1::Account& Ledger::account(uint64_t edge) const {
  const auto found = accounts_.find(edge);
  return found == accounts_.end() ? v1::Account::default_instance() : found->second;
}

void Ledger::Adopt(const v1::Assignment& assignment) {
  absl::flat_hash_set<uint64_t> kept;
  // No account carries over to another ledger, whose first grant is the whole holding.
  if (assignment.ledger() == seat_.assignment().ledger()) kept = EdgesOf(assignment);
  std::erase_if(accounts_, [&](const auto& entry) {
    if (kept.contains(entry.first)) return false;
    changed_accounts_.insert(entry.first);
    return true;
  });
  *seat_.mutable_assignment() = assignment;
  seat_.set_first_period(std::max(first_period(), assignment.first_period()));
  seat_.clear_recalled_by();
  seat_changed_ = true;
  RecomputeHolding();
}

void Ledger::Recall(uint64_t new_ledger) {
  seat_.set_recalled_by(new_ledger);
  seat_changed_ = true;
}

void Ledger::Clear() {
  for (const auto& [edge, account] : accounts_) changed_accounts_.insert(edge);
  accounts_.clear();
  seat_.Clear();
  seat_changed_ = true;
  RecomputeHolding();
}

void Ledger::MoveTo(int64_t first_period) {
  if (first_period <= seat_.first_period()) return;
  seat_.set_first_period(first_period);
  seat_changed_ = true;
  RecomputeHolding();
}

void Ledger::Mark(const v1::ClockMark& mark) {
  *seat_.mutable_mark() = mark;
  seat_changed_ = true;
}

void Ledger::Give(uint64_t edge, const runtime::Amounts& amounts) {
  EK_CHECK(amounts.shape() == holding_.shape());
  EK_CHECK(std::ranges::all_of(amounts, [](int64_t amount) { return amount >= 0; }));
  v1::RunningTotal& given = *MutableAccount(edge).mutable_given();
  given.set_version(given.version() + 1);
  given.set_first_period(first_period());
  given.mutable_amounts()->Resize(static_cast<int>(amounts.size()), 0);
  runtime::Add(*given.mutable_amounts(), amounts);
  runtime::Subtract(holding_, amounts);
}

void Ledger::Receive(uint64_t edge, const v1::RunningTotal& total) {
  const v1::RunningTotal& known = account(edge).received();
  if (total.version() <= known.version() || !ValidTotal(total, holding_.shape(), first_period())) {
    return;
  }
  v1::RunningTotal moved = total;
  runtime::MoveTo(first_period(), moved);
  // Totals may wrap around, so only their difference can be compared with zero.
  runtime::Amounts rise = runtime::Amounts::FromEntries(holding_.shape(), moved.amounts());
  runtime::Subtract(rise, known.amounts());
  runtime::Amounts holding = holding_;
  runtime::Add(holding, rise);
  for (size_t entry = 0; entry < rise.size(); ++entry) {
    if (rise[entry] < 0 || !runtime::InRange(holding[entry])) return;
  }
  *MutableAccount(edge).mutable_received() = std::move(moved);
  holding_ = std::move(holding);
}

void Ledger::TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes) {
  // Checking once for as many writes as there are accounts costs no more than the writes do,
  // however many neighbours the agent has.
  writes_since_check_ += changed_accounts_.size();
  if (writes_since_check_ > accounts_.size()) {
    writes_since_check_ = 0;
    EK_CHECK(GrantPlusAccounts() == holding_);
  }
  for (std::string& key : damaged_keys_) writes.push_back({owner, std::move(key), std::nullopt});
  damaged_keys_.clear();
  if (std::exchange(seat_changed_, false)) {
    writes.push_back({owner, runtime::kSeatKey, std::nullopt});
    if (seated()) writes.back().value = seat_.SerializeAsString();
  }
  for (const uint64_t edge : changed_accounts_) {
    writes.push_back({owner, runtime::NumberedKey(runtime::kAccountPrefix, edge), std::nullopt});
    if (accounts_.contains(edge)) writes.back().value = account(edge).SerializeAsString();
  }
  changed_accounts_.clear();
}

void Ledger::CheckInvariants() const {
  EK_CHECK(holding_.shape() == runtime::ShapeOf(terms()));
  EK_CHECK(assignment().first_period() == first_period());
  EK_CHECK(std::cmp_less_equal(accounts_.size(), assignment().neighbours_size()));
}

v1::Account& Ledger::MutableAccount(uint64_t edge) {
  changed_accounts_.insert(edge);
  v1::Account& account = accounts_[edge];
  account.set_edge(edge);
  return account;
}

void Ledger::RecomputeHolding() {
  if (seated()) runtime::MoveTo(first_period(), *seat_.mutable_assignment());
  for (auto& [edge, account] : accounts_) runtime::MoveTo(first_period(), account);
  holding_ = GrantPlusAccounts();
}

runtime::Amounts Ledger::GrantPlusAccounts() const {
  const runtime::Shape shape = runtime::ShapeOf(terms());
  runtime::Amounts sum = runtime::Amounts::FromEntries(shape, assignment().grant());
  for (const auto& [edge, account] : accounts_) {
    runtime::Add(sum, account.received().amounts());
    runtime::Subtract(sum, account.given().amounts());
  }
  return sum;
}

}  // namespace evenkeel::agent
