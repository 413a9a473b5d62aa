#include "faults/audits/ledger_audit.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "runtime/machine/machine.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::faults {
namespace {

using Neighbour = v1::Assignment::Neighbour;

template <typename... Parts>
absl::Status Broken(const Parts&... parts) {
  return absl::InternalError(absl::StrCat("not conserved: ", parts...));
}

// The number in a key such as "account/7".
uint64_t NumberIn(const std::string& key) {
  uint64_t number = 0;
  return absl::SimpleAtoi(key.substr(key.find('/') + 1), &number) ? number : 0;
}

template <typename Message>
Message Parse(const runtime::Record& write, absl::Status& status) {
  Message message;
  if (!message.ParseFromString(*write.value)) {
    status.Update(Broken("the record ", Quoted(write.key), " cannot be read"));
  }
  return message;
}

// The amounts of a list that begins with the period `first`, for the horizon that begins with
// `from`. The last period of a list stands for all later ones. This does not use runtime::Shift, so
// that it checks it. The result is empty if the list is.
runtime::Amounts InHorizon(int64_t from, const runtime::AmountsField& entries, int64_t first) {
  // A running total is stored without its terms, so the shape has to come from its length.
  const runtime::Shape shape{.pools = 1, .periods = entries.size()};
  const auto stored = runtime::Amounts::FromEntries(shape, entries);
  runtime::Amounts later(shape);
  for (int pool = 0; pool < shape.pools; ++pool) {
    for (int period = 0; period < shape.periods; ++period) {
      const int64_t source = std::clamp<int64_t>(from - first + period, 0, shape.periods - 1);
      later.at(pool, period) = stored.at(pool, static_cast<int>(source));
    }
  }
  return later;
}

runtime::Amounts InHorizon(int64_t from, const v1::RunningTotal& total) {
  return InHorizon(from, total.amounts(), total.first_period());
}

// Whether `a` is newer than `b`, or higher in any entry.
bool Exceeds(const v1::RunningTotal& a, const v1::RunningTotal& b) {
  const int64_t from = std::max(a.first_period(), b.first_period());
  const runtime::Amounts these = InHorizon(from, a);
  const runtime::Amounts those = InHorizon(from, b);
  for (size_t entry = 0; entry < these.size(); ++entry) {
    const int64_t other = entry < those.size() ? those[entry] : 0;
    if (runtime::WrappingDifference(these[entry], other) > 0) return true;
  }
  return a.version() > b.version();
}

// A binary search is enough, since the coordinator lists a member's edges in rising order.
const Neighbour* FindEdge(const v1::Assignment& assignment, uint64_t edge) {
  const auto& all = assignment.neighbours();
  const auto found = std::partition_point(all.begin(), all.end(),
                                          [&](const Neighbour& n) { return n.edge() < edge; });
  return found != all.end() && found->edge() == edge ? &*found : nullptr;
}

const v1::Account& AccountIn(const std::map<uint64_t, v1::Account>& accounts, uint64_t edge) {
  const auto found = accounts.find(edge);
  return found == accounts.end() ? v1::Account::default_instance() : found->second;
}

}  // namespace

void LedgerAudit::Apply(const runtime::Record& write) {
  if (write.owner == runtime::kCoordinator) {
    ApplyToBooks(write);
    return;
  }
  AgentStore& store = agents_[write.owner];
  if (write.key.starts_with(runtime::kAccountPrefix)) ApplyAccount(write, store);
  if (write.key != runtime::kSeatKey) return;
  std::optional<v1::Assignment> next;
  if (write.value) next = Parse<v1::SeatRecord>(write, history_).assignment();
  const bool same = next && store.assignment && next->ledger() == store.assignment->ledger() &&
                    next->incarnation() == store.assignment->incarnation();
  // Accounts belong to one incarnation in one ledger, and start from zero in the next.
  if (!same) store = {};
  store.assignment = std::move(next);
}

void LedgerAudit::ApplyAccount(const runtime::Record& write, AgentStore& store) {
  const uint64_t edge = NumberIn(write.key);
  if (!write.value) {
    store.accounts.erase(edge);
    return;
  }
  const auto next = Parse<v1::Account>(write, history_);
  v1::Account& last = store.accounts[edge];
  if (Exceeds(last.given(), next.given()) || Exceeds(last.received(), next.received())) {
    history_.Update(Broken(Quoted(write.owner), " took back an amount on edge ", edge));
  }
  const bool moved =
      Exceeds(next.given(), last.given()) || Exceeds(next.received(), last.received());
  if (moved && store.fenced.contains(edge)) {
    history_.Update(Broken(Quoted(write.owner), " used edge ", edge, " after it had fenced it"));
  }
  transfers_ += static_cast<int64_t>(next.given().version() - last.given().version());
  last = next;
}

void LedgerAudit::ApplyToBooks(const runtime::Record& write) {
  if (write.key == runtime::kLedgerKey) {
    ledger_.reset();
    if (write.value) ledger_ = Parse<v1::LedgerRecord>(write, history_);
  } else if (write.key.starts_with(runtime::kMemberPrefix)) {
    members_.erase(write.key);
    if (write.value) members_[write.key] = Parse<v1::MemberRecord>(write, history_);
  } else if (write.key.starts_with(runtime::kEdgePrefix)) {
    edges_.erase(NumberIn(write.key));
    if (write.value) edges_[NumberIn(write.key)] = Parse<v1::EdgeRecord>(write, history_);
  }
}

void LedgerAudit::Replace(const std::string& owner, const runtime::Records& records) {
  if (owner == runtime::kCoordinator) {
    ledger_.reset();
    members_.clear();
    edges_.clear();
  } else {
    const auto seat = records.find(runtime::kSeatKey);
    Apply({owner, runtime::kSeatKey,
           seat == records.end() ? std::nullopt : std::optional(seat->second)});
    AgentStore& store = agents_[owner];
    std::erase_if(store.accounts, [&](const auto& entry) {
      if (records.contains(runtime::NumberedKey(runtime::kAccountPrefix, entry.first)))
        return false;
      if (FindEdge(*store.assignment, entry.first) != nullptr) {
        history_.Update(Broken(Quoted(owner), " forgot its counters of edge ", entry.first));
      }
      return true;
    });
  }
  for (const auto& [key, value] : records) {
    if (key != runtime::kSeatKey) Apply({owner, key, value});
  }
}

absl::Status LedgerAudit::Check() {
  EK_RETURN_IF_ERROR(history_);
  EK_RETURN_IF_ERROR(CheckBooks());
  for (auto& [name, store] : agents_) {
    if (!store.assignment) continue;
    EK_RETURN_IF_ERROR(CheckEdges(name, store));
    for (const Neighbour& neighbour : store.assignment->neighbours()) {
      if (neighbour.closing()) store.fenced.insert(neighbour.edge());
    }
  }
  return absl::OkStatus();
}

absl::Status LedgerAudit::CheckBooks() const {
  if (!ledger_) return absl::OkStatus();
  runtime::Amounts missing =
      InHorizon(ledger_->first_period(), ledger_->total(), ledger_->first_period());
  runtime::Subtract(missing, ledger_->reserve());
  for (const auto& [key, member] : members_) {
    runtime::Subtract(missing,
                      InHorizon(ledger_->first_period(), member.grant(), member.first_period()));
    const AgentStore* store = StoreOf(member);
    if (store == nullptr) continue;
    const v1::Assignment& held = *store->assignment;
    const int64_t from = std::max(held.first_period(), member.first_period());
    if (held.version() > member.version() ||
        (held.version() == member.version() &&
         InHorizon(from, held.grant(), held.first_period()) !=
             InHorizon(from, member.grant(), member.first_period()))) {
      return Broken(Quoted(member.name()), " has a grant that the coordinator never stored");
    }
    for (const Neighbour& neighbour : held.neighbours()) {
      if (!neighbour.closing() && !edges_.contains(neighbour.edge())) {
        return Broken("edge ", neighbour.edge(), " was folded while ", Quoted(member.name()),
                      " still had it open");
      }
    }
  }
  if (runtime::AllZero(missing)) return absl::OkStatus();
  return Broken("the grants miss the total by ", absl::StrJoin(missing, ", "), " quanta");
}

absl::Status LedgerAudit::CheckEdges(const std::string& name, const AgentStore& store) const {
  for (const auto& [edge, account] : store.accounts) {
    const Neighbour* neighbour = FindEdge(*store.assignment, edge);
    if (neighbour == nullptr)
      return Broken(Quoted(name), " counts edge ", edge, ", which it lacks");
    const v1::Account* other = Counterpart(*store.assignment, *neighbour);
    if (other != nullptr && Exceeds(account.received(), other->given())) {
      return Broken(Quoted(name), " has received more than ", Quoted(neighbour->name()),
                    " has durably given");
    }
  }
  return absl::OkStatus();
}

const v1::Account* LedgerAudit::Counterpart(const v1::Assignment& assignment,
                                            const Neighbour& neighbour) const {
  const auto found = agents_.find(neighbour.name());
  if (found == agents_.end() || !found->second.assignment) return nullptr;
  const v1::Assignment& other = *found->second.assignment;
  const bool has_edge = other.ledger() == assignment.ledger() &&
                        other.incarnation() == neighbour.incarnation() &&
                        FindEdge(other, neighbour.edge()) != nullptr;
  return has_edge ? &AccountIn(found->second.accounts, neighbour.edge()) : nullptr;
}

const LedgerAudit::AgentStore* LedgerAudit::StoreOf(const v1::MemberRecord& member) const {
  const auto found = agents_.find(member.name());
  if (found == agents_.end() || member.state() >= v1::MemberRecord::STATE_REPLACED) return nullptr;
  const std::optional<v1::Assignment>& held = found->second.assignment;
  const bool its =
      held && held->ledger() == ledger_->id() && held->incarnation() == member.incarnation();
  return its ? &found->second : nullptr;
}

bool LedgerAudit::Quiet() const {
  if (!ledger_ || !ledger_->founded()) return false;
  for (const auto& [key, member] : members_) {
    const AgentStore* store = StoreOf(member);
    if (store == nullptr || store->assignment->version() != member.version()) return false;
    for (const Neighbour& neighbour : store->assignment->neighbours()) {
      const v1::Account* other = Counterpart(*store->assignment, neighbour);
      if (neighbour.closing() || other == nullptr ||
          other->received().version() !=
              AccountIn(store->accounts, neighbour.edge()).given().version()) {
        return false;
      }
    }
  }
  return true;
}

absl::Status LedgerAudit::CheckSum() const {
  int64_t from = ledger_->first_period();
  for (const auto& [key, member] : members_) {
    from = std::max(from, agents_.at(member.name()).assignment->first_period());
  }
  runtime::Amounts missing = InHorizon(from, ledger_->total(), ledger_->first_period());
  runtime::Subtract(missing, InHorizon(from, ledger_->reserve(), ledger_->first_period()));
  for (const auto& [key, member] : members_)
    runtime::Subtract(missing, *Holding(member.name(), from));
  if (runtime::AllZero(missing)) return absl::OkStatus();
  return Broken("the holdings miss the total by ", absl::StrJoin(missing, ", "), " quanta");
}

bool LedgerAudit::Lists(const std::string& name) const {
  if (!ledger_) return false;
  const auto& earmarks = ledger_->earmarks();
  return std::ranges::any_of(members_, [&](const auto& e) { return e.second.name() == name; }) ||
         std::any_of(earmarks.begin(), earmarks.end(),
                     [&](const auto& earmark) { return earmark.agent() == name; });
}

std::optional<runtime::Amounts> LedgerAudit::Holding(const std::string& name, int64_t from) const {
  const auto found = agents_.find(name);
  if (found == agents_.end() || !found->second.assignment) return std::nullopt;
  const v1::Assignment& assignment = *found->second.assignment;
  from = std::max(from, assignment.first_period());
  runtime::Amounts holding = InHorizon(from, assignment.grant(), assignment.first_period());
  for (const auto& [edge, account] : found->second.accounts) {
    runtime::Add(holding, InHorizon(from, account.received()));
    runtime::Subtract(holding, InHorizon(from, account.given()));
  }
  return holding;
}

}  // namespace evenkeel::faults
