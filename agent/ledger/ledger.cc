#include "agent/ledger/ledger.h"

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

bool Fits(const v1::RunningTotal& total, int periods, int64_t first_period) {
  return total.amounts_size() == (total.version() == 0 ? 0 : periods) &&
         total.first_period() >= 0 && total.first_period() <= first_period;
}

}  // namespace

bool ValidAssignment(const v1::Assignment& assignment) {
  return assignment.ledger() != 0 && runtime::ValidTerms(assignment.terms()) &&
         assignment.grant_size() == assignment.terms().periods() &&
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
    for (const auto& [key, value] : records) {
      if (key != runtime::kDeviceKey && key != runtime::kInputsKey) damaged_keys_.push_back(key);
    }
  }
  Recount();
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
  const int periods = assignment().terms().periods();
  for (const auto& [key, value] : records) {
    if (!key.starts_with(runtime::kAccountPrefix)) continue;
    v1::Account account;
    if (!account.ParseFromString(value) || !edges.contains(account.edge()) ||
        !Fits(account.given(), periods, first_period()) ||
        !Fits(account.received(), periods, first_period())) {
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
  Recount();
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
  Recount();
}

void Ledger::MoveTo(int64_t first_period) {
  if (first_period <= seat_.first_period()) return;
  seat_.set_first_period(first_period);
  seat_changed_ = true;
  Recount();
}

void Ledger::Mark(const v1::ClockMark& mark) {
  *seat_.mutable_mark() = mark;
  seat_changed_ = true;
}

void Ledger::Give(uint64_t edge, const runtime::Quanta& amounts) {
  EK_CHECK(amounts.size() == holding_.size());
  EK_CHECK(std::ranges::all_of(amounts, [](int64_t amount) { return amount >= 0; }));
  v1::RunningTotal& given = *Change(edge).mutable_given();
  given.set_version(given.version() + 1);
  given.set_first_period(first_period());
  given.mutable_amounts()->Resize(static_cast<int>(amounts.size()), 0);
  runtime::Add(*given.mutable_amounts(), amounts);
  runtime::Subtract(holding_, amounts);
}

void Ledger::Receive(uint64_t edge, const v1::RunningTotal& total) {
  const v1::RunningTotal& known = account(edge).received();
  if (total.version() <= known.version() ||
      !Fits(total, static_cast<int>(holding_.size()), first_period())) {
    return;
  }
  v1::RunningTotal moved = total;
  evenkeel::runtime::MoveTo(first_period(), moved);
  runtime::Quanta rise = runtime::ToQuanta(moved.amounts());
  runtime::Subtract(rise, known.amounts());
  runtime::Quanta holding = holding_;
  runtime::Add(holding, rise);
  for (size_t period = 0; period < rise.size(); ++period) {
    if (rise[period] < 0 || !runtime::InRange(holding[period])) return;
  }
  *Change(edge).mutable_received() = std::move(moved);
  holding_ = std::move(holding);
}

void Ledger::TakeWrites(const std::string& owner, std::vector<runtime::Record>& writes) {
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

v1::Account& Ledger::Change(uint64_t edge) {
  changed_accounts_.insert(edge);
  v1::Account& account = accounts_[edge];
  account.set_edge(edge);
  return account;
}

void Ledger::Recount() {
  if (seated()) evenkeel::runtime::MoveTo(first_period(), *seat_.mutable_assignment());
  holding_ = runtime::ToQuanta(assignment().grant());
  for (auto& [edge, account] : accounts_) {
    evenkeel::runtime::MoveTo(first_period(), account);
    runtime::Add(holding_, account.received().amounts());
    runtime::Subtract(holding_, account.given().amounts());
  }
}

}  // namespace evenkeel::agent
