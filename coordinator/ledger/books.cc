#include "coordinator/ledger/books.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "runtime/machine/horizon.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::coordinator {
namespace {

template <typename Message>
void AppendChanged(const char* prefix, const std::map<uint64_t, Message>& messages,
                   std::set<uint64_t>& changed, std::vector<runtime::Record>& writes) {
  for (const uint64_t number : changed) {
    writes.push_back({runtime::kCoordinator, runtime::NumberedKey(prefix, number), std::nullopt});
    if (messages.contains(number)) writes.back().value = messages.at(number).SerializeAsString();
  }
  changed.clear();
}

}  // namespace

absl::Status Books::Load(const runtime::Records& records) {
  for (const auto& [key, value] : records) {
    bool parsed = true;
    if (key == runtime::kLedgerKey) {
      parsed = ledger_.ParseFromString(value) && runtime::ValidPeriod(first_period()) &&
               runtime::ValidMoment(ledger_.mark().moment());
    } else if (key.starts_with(runtime::kMemberPrefix)) {
      Member member;
      parsed = member.ParseFromString(value) && runtime::ValidPeriod(member.first_period());
      if (!Retired(member)) current_[member.name()] = member.incarnation();
      incident_.try_emplace(member.incarnation());
      members_[member.incarnation()] = member;
    } else if (key.starts_with(runtime::kEdgePrefix)) {
      v1::EdgeRecord edge;
      parsed = edge.ParseFromString(value);
      incident_[edge.a()].insert(edge.id());
      incident_[edge.b()].insert(edge.id());
      edges_[edge.id()] = edge;
    }
    if (!parsed) return absl::DataLossError(absl::StrCat("the record \"", key, "\" is damaged"));
  }
  MoveMembers();
  if (records.empty()) return absl::OkStatus();
  if (!ValidLedger()) return absl::DataLossError("the ledger's record is missing or damaged");
  timing_ = runtime::Timing(terms());
  return CheckInvariants();
}

bool Books::ValidLedger() const {
  const auto whole = [&](const auto& amounts) {
    return static_cast<size_t>(amounts.size()) == shape().entries();
  };
  return ledger_.id() != 0 && runtime::ValidTerms(terms()) && whole(ledger_.total()) &&
         whole(ledger_.reserve()) && (ledger_.cut().empty() || whole(ledger_.cut())) &&
         std::all_of(ledger_.earmarks().begin(), ledger_.earmarks().end(),
                     [&](const auto& earmark) { return whole(earmark.amounts()); });
}

absl::Status Books::CheckInvariants() const {
  if (incident_.size() != members_.size()) return absl::DataLossError("a member is missing");
  runtime::Amounts rest = runtime::Amounts::FromEntries(shape(), ledger_.total());
  runtime::Subtract(rest, ledger_.reserve());
  std::vector<bool> taken(current_.size());
  for (const auto& [incarnation, member] : members_) {
    if (static_cast<size_t>(member.grant_size()) != rest.size() ||
        member.first_period() != first_period()) {
      return absl::DataLossError("a grant is damaged");
    }
    runtime::Subtract(rest, member.grant());
    if (Retired(member)) {
      const auto closing = [&](uint64_t edge) { return edges_.at(edge).closing(); };
      if (std::ranges::all_of(EdgesOf(incarnation), closing)) continue;
      return absl::DataLossError("a retired member has an open edge");
    }
    // There is one position for each current name, so this also finds a name that is used twice.
    if (member.position() >= taken.size() || taken[member.position()]) {
      return absl::DataLossError("a member's position is damaged");
    }
    taken[member.position()] = true;
  }
  if (!runtime::AllZero(rest)) return absl::DataLossError("the grants do not add up to the total");
  return absl::OkStatus();
}

void Books::TakeWrites(std::vector<runtime::Record>& writes) {
  if (!ledger_changed_ && changed_members_.empty() && changed_edges_.empty()) return;
  // No report can break these: amounts wrap around, so the equation holds whatever is folded in.
  EK_CHECK(CheckInvariants().ok());
  if (std::exchange(ledger_changed_, false)) {
    writes.push_back({runtime::kCoordinator, runtime::kLedgerKey, ledger_.SerializeAsString()});
  }
  AppendChanged(runtime::kMemberPrefix, members_, changed_members_, writes);
  AppendChanged(runtime::kEdgePrefix, edges_, changed_edges_, writes);
}

runtime::Shape Books::shape() const { return runtime::ShapeOf(terms()); }

runtime::Amounts Books::Reserve() const {
  return runtime::Amounts::FromEntries(shape(), ledger_.reserve());
}

v1::LedgerRecord& Books::EditLedger() {
  ledger_changed_ = true;
  return ledger_;
}

void Books::Open(uint64_t id, const v1::Terms& terms, const runtime::Amounts& total) {
  EK_CHECK(members_.empty() && total.shape() == runtime::ShapeOf(terms));
  EditLedger().set_id(id);
  *ledger_.mutable_terms() = terms;
  timing_ = runtime::Timing(terms);
  runtime::Fill(ledger_.mutable_total(), total);
  runtime::Fill(ledger_.mutable_reserve(), total);
}

void Books::SetTerms(const v1::Terms& terms) {
  if (runtime::SameTerms(terms, ledger_.terms())) return;
  *EditLedger().mutable_terms() = terms;
  timing_ = runtime::Timing(terms);
  for (const auto& [incarnation, record] : members_) {
    // Until a member confirms the new terms it may keep to either, so the longer lease counts, and
    // none does unless both have one.
    const bool leased = record.release_after() > 0 && runtime::HasLeases(terms);
    Reassign(incarnation)
        .set_release_after(leased ? std::max(record.release_after(), terms.release_after()) : 0);
  }
}

void Books::SetTotal(const runtime::Amounts& total) {
  EK_CHECK(total.shape() == shape());
  runtime::Amounts change = total;
  runtime::Subtract(change, ledger_.total());
  if (runtime::AllZero(change)) return;
  runtime::Add(*EditLedger().mutable_reserve(), change);
  runtime::Fill(ledger_.mutable_total(), total);
  if (!runtime::IsCapped(terms()) || std::ranges::min(change) >= 0) return;
  auto& cut = *ledger_.mutable_cut();
  cut.Resize(ledger_.total_size(), 0);
  for (int entry = 0; entry < cut.size(); ++entry) {
    cut[entry] = runtime::Saturated(cut[entry] - std::min<int64_t>(change[entry], 0));
  }
}

void Books::MoveTo(int64_t first_period) {
  const int64_t periods = first_period - ledger_.first_period();
  if (periods <= 0) return;
  EditLedger().set_first_period(first_period);
  runtime::Shift(*ledger_.mutable_total(), periods);
  runtime::Shift(*ledger_.mutable_reserve(), periods);
  runtime::Shift(*ledger_.mutable_cut(), periods);
  for (auto& earmark : *ledger_.mutable_earmarks())
    runtime::Shift(*earmark.mutable_amounts(), periods);
  MoveMembers();
}

void Books::MoveMembers() {
  for (auto& [incarnation, member] : members_) {
    const int64_t periods = first_period() - member.first_period();
    if (periods <= 0) continue;
    runtime::Shift(*member.mutable_grant(), periods);
    runtime::Shift(*member.mutable_fallback_need(), periods);
    member.set_first_period(first_period());
  }
}

void Books::SetTotalFallsAt(int64_t period) {
  if (period == ledger_.total_falls_at()) return;
  EditLedger().set_total_falls_at(period);
  for (const auto& [incarnation, member] : members_) Reassign(incarnation);
}

const Member* Books::Current(const std::string& name) const {
  const auto found = current_.find(name);
  return found == current_.end() ? nullptr : &members_.at(found->second);
}

std::vector<const Member*> Books::InOrder() const {
  std::vector<const Member*> order;
  for (const auto& [incarnation, member] : members_) {
    if (!Retired(member)) order.push_back(&member);
  }
  std::ranges::stable_sort(order, {}, &Member::position);
  return order;
}

void Books::Admit(Member member) {
  const uint64_t incarnation = member.incarnation();
  EK_CHECK(!members_.contains(incarnation) && !current_.contains(member.name()));
  current_[member.name()] = incarnation;
  incident_.try_emplace(incarnation);
  member.mutable_grant()->Resize(ledger_.total_size(), 0);
  member.set_first_period(first_period());
  member.set_release_after(terms().release_after());
  members_[incarnation] = std::move(member);
  Reassign(incarnation);
}

Member& Books::EditMember(uint64_t incarnation) {
  changed_members_.insert(incarnation);
  return members_.at(incarnation);
}

Member& Books::Reassign(uint64_t incarnation) {
  Member& member = EditMember(incarnation);
  // All changes that go out in one assignment share one version.
  if (reassigned_.insert(incarnation).second) member.set_version(member.version() + 1);
  return member;
}

void Books::SetAddress(uint64_t incarnation, const std::string& address) {
  EditMember(incarnation).set_address(address);
  for (const uint64_t edge : EdgesOf(incarnation)) {
    Reassign(OtherEnd(edge, incarnation).incarnation());
  }
}

void Books::SetState(uint64_t incarnation, Member::State state) {
  Member& member = Reassign(incarnation);
  const bool was_retired = Retired(member);
  member.set_state(state);
  EK_CHECK(!was_retired || Retired(member));
  if (was_retired || !Retired(member)) return;
  current_.erase(member.name());
  for (const uint64_t edge : EdgesOf(incarnation)) CloseEdge(edge);
}

void Books::Grant(uint64_t incarnation, const runtime::Amounts& amounts) {
  EK_CHECK(amounts.shape() == shape());
  if (runtime::AllZero(amounts)) return;
  runtime::Add(*Reassign(incarnation).mutable_grant(), amounts);
  runtime::Subtract(*EditLedger().mutable_reserve(), amounts);
  if (!runtime::IsCapped(terms()) || std::ranges::min(amounts) >= 0) return;
  if (runtime::Rolls(terms())) EditMember(incarnation).set_owes(true);
  // What is taken back pays off the cut. The field stays until setpoints are seen under the cap.
  auto& cut = *ledger_.mutable_cut();
  cut.Resize(ledger_.total_size(), 0);
  for (int entry = 0; entry < cut.size(); ++entry) {
    cut[entry] = std::clamp<int64_t>(cut[entry] + amounts[entry], 0, cut[entry]);
  }
}

void Books::Remove(uint64_t incarnation) {
  EK_CHECK(Retired(member(incarnation)) && EdgesOf(incarnation).empty());
  runtime::Add(*EditLedger().mutable_reserve(), EditMember(incarnation).grant());
  members_.erase(incarnation);
  incident_.erase(incarnation);
  reassigned_.erase(incarnation);
}

const Member& Books::OtherEnd(uint64_t edge, uint64_t incarnation) const {
  const v1::EdgeRecord& record = edges_.at(edge);
  return member(record.a() == incarnation ? record.b() : record.a());
}

void Books::OpenEdge(uint64_t a, uint64_t b) {
  EK_CHECK(a != b && !Retired(member(a)) && !Retired(member(b)));
  const uint64_t id = ledger_.last_edge() + 1;
  EditLedger().set_last_edge(id);
  v1::EdgeRecord& edge = edges_[id];
  edge.set_id(id);
  edge.set_a(a);
  edge.set_b(b);
  changed_edges_.insert(id);
  for (const uint64_t end : {a, b}) incident_[Reassign(end).incarnation()].insert(id);
}

void Books::CloseEdge(uint64_t edge) {
  v1::EdgeRecord& record = edges_.at(edge);
  if (record.closing()) return;
  record.set_closing(true);
  changed_edges_.insert(edge);
  Reassign(record.a());
  Reassign(record.b());
}

void Books::FoldEdge(uint64_t edge, const runtime::Amounts& net) {
  const v1::EdgeRecord record = edges_.at(edge);
  EK_CHECK(record.closing() && net.shape() == shape());
  runtime::Subtract(*Reassign(record.a()).mutable_grant(), net);
  runtime::Add(*Reassign(record.b()).mutable_grant(), net);
  incident_[record.a()].erase(edge);
  incident_[record.b()].erase(edge);
  edges_.erase(edge);
  changed_edges_.insert(edge);
}

v1::Assignment Books::AssignmentOf(const Member& member) const {
  v1::Assignment assignment;
  assignment.set_ledger(ledger_.id());
  assignment.set_incarnation(member.incarnation());
  assignment.set_version(member.version());
  *assignment.mutable_terms() = terms();
  assignment.set_active(member.state() == Member::STATE_ACTIVE);
  *assignment.mutable_grant() = member.grant();
  assignment.set_first_period(first_period());
  assignment.set_total_falls_at(ledger_.total_falls_at());
  for (const uint64_t edge : EdgesOf(member.incarnation())) {
    const Member& other = OtherEnd(edge, member.incarnation());
    v1::Assignment::Neighbour& neighbour = *assignment.add_neighbours();
    neighbour.set_edge(edge);
    neighbour.set_name(other.name());
    neighbour.set_incarnation(other.incarnation());
    neighbour.set_address(other.address());
    neighbour.set_closing(edges_.at(edge).closing());
  }
  return assignment;
}

}  // namespace evenkeel::coordinator
