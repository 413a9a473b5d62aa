#include "coordinator/status/status.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>
#include <utility>

#include "absl/strings/str_format.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

using State = v1::MemberStatus;

v1::MemberStatus& AddMember(const ClusterState& cluster, const std::string& name,
                            State::State state, v1::ClusterStatus& status) {
  v1::MemberStatus& entry = *status.add_members();
  entry.set_name(name);
  entry.set_state(state);
  entry.set_trouble(Printable(cluster.sessions.Trouble(name, cluster.now)));
  return entry;
}

State::State StateOf(const Member& member, const v1::Report* report, bool silent) {
  if (silent) return State::STATE_SILENT;
  if (member.state() == Member::STATE_HEIR) return State::STATE_REBUILDING;
  const v1::SetpointState state = report == nullptr ? v1::SETPOINT_STATE_WAITING : report->state();
  if (state == v1::SETPOINT_STATE_RUNNING) return State::STATE_RUNNING;
  return state == v1::SETPOINT_STATE_FALLBACK ? State::STATE_FALLBACK : State::STATE_WAITING;
}

void DescribeMember(const ClusterState& cluster, const Member& member, v1::ClusterStatus& status) {
  const double quantum = cluster.books.terms().quantum();
  const v1::Report* report = cluster.sessions.ReportOf(member);
  const bool silent = cluster.sessions.Silent(member.name(), cluster.now);
  v1::MemberStatus& entry =
      AddMember(cluster, member.name(), StateOf(member, report, silent), status);
  entry.set_address(Printable(member.address()));
  if (silent)
    entry.set_silent_for(runtime::ToSeconds(cluster.sessions.Silence(member.name(), cluster.now)));
  for (const uint64_t edge : cluster.books.EdgesOf(member.incarnation())) {
    if (cluster.books.edges().at(edge).closing()) continue;
    entry.add_neighbours(cluster.books.OtherEnd(edge, member.incarnation()).name());
  }
  if (report == nullptr) return;
  runtime::Fill(entry.mutable_holding(), runtime::ToUnits(report->holding(), quantum));
  if (entry.trouble().empty()) entry.set_trouble(Printable(report->trouble()));
  if (entry.trouble().empty()) entry.set_trouble(Printable(report->sidelined()));
  entry.set_revision(report->revision());
  *entry.mutable_charge() = report->charge();
  for (const std::string& name : entry.neighbours()) {
    const auto& unheard = report->silent_neighbours();
    if (!silent && std::ranges::find(unheard, name) != unheard.end()) entry.add_unheard(name);
  }
  *entry.mutable_data_ends() = report->data_ends();
  for (v1::DataEnd& end : *entry.mutable_data_ends()) end.set_field(Printable(end.field()));
  for (const v1::Report::Transfer& sent : report->in_flight()) {
    v1::ClusterStatus::Transfer& transfer = *status.add_transfers();
    transfer.set_from(member.name());
    transfer.set_to(Printable(sent.to()));
    runtime::Fill(transfer.mutable_amounts(), runtime::ToUnits(sent.amounts(), quantum));
  }
}

// Adds the agents that are not current members: leaving, lapsed, expected, or waiting for the
// ledger to be founded.
void DescribeNonMembers(const ClusterState& cluster, v1::ClusterStatus& status) {
  for (const auto& [incarnation, member] : cluster.books.members()) {
    if (Retired(member) && cluster.books.Current(member.name()) == nullptr) {
      AddMember(cluster, member.name(), State::STATE_LEAVING, status);
    }
  }
  for (const auto& earmark : cluster.books.ledger().earmarks()) {
    runtime::Fill(
        AddMember(cluster, earmark.agent(), State::STATE_RELEASED, status).mutable_holding(),
        runtime::ToUnits(earmark.amounts(), cluster.books.terms().quantum()));
  }
  for (const std::string& name : cluster.membership.Expected()) {
    AddMember(cluster, name, State::STATE_EXPECTED, status);
  }
  if (cluster.books.ledger().founded()) return;
  for (const auto& [name, entry] : cluster.sessions.all()) {
    if (entry.session == 0) continue;
    const bool silent = cluster.sessions.Silent(name, cluster.now);
    AddMember(cluster, name, silent ? State::STATE_SILENT : State::STATE_WAITING, status)
        .set_address(Printable(entry.report.address()));
  }
}

// Lists each connected part of the working edges but the largest. An edge works if at least one end
// still reports, and neither end reports the other as silent.
void DescribeCutOffParts(const ClusterState& cluster, const std::vector<const Member*>& members,
                         v1::ClusterStatus& status) {
  std::map<uint64_t, int> nodes;
  std::vector<bool> present;
  std::set<std::pair<std::string_view, std::string_view>> unheard;
  for (const Member* member : members) {
    const v1::Report* report = cluster.sessions.Present(*member, cluster.now);
    nodes[member->incarnation()] = static_cast<int>(present.size());
    present.push_back(report != nullptr && member->state() == Member::STATE_ACTIVE);
    if (report == nullptr) continue;
    for (const std::string& name : report->silent_neighbours())
      unheard.emplace(member->name(), name);
  }
  std::vector<math::Graph::Edge> working;
  for (const auto& [id, edge] : cluster.books.edges()) {
    if (edge.closing()) continue;
    const int a = nodes.at(edge.a());
    const int b = nodes.at(edge.b());
    if ((present[a] || present[b]) && !unheard.contains({members[a]->name(), members[b]->name()}) &&
        !unheard.contains({members[b]->name(), members[a]->name()})) {
      working.emplace_back(a, b);
    }
  }
  const std::vector<int> part_of = math::Graph(static_cast<int>(members.size()), working).Parts();
  std::map<int, v1::ClusterStatus::Part> parts;
  for (size_t node = 0; node < members.size(); ++node) {
    if (present[node]) parts[part_of[node]].add_agents(members[node]->name());
  }
  const auto largest = std::ranges::max_element(
      parts, {}, [](const auto& entry) { return entry.second.agents_size(); });
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    if (part != largest) *status.add_cut_off() = part->second;
  }
}

}  // namespace

v1::ClusterStatus DescribeCluster(const ClusterState& cluster) {
  const Certifier certifier(cluster);
  const v1::LedgerRecord& ledger = cluster.books.ledger();
  const double quantum = ledger.terms().quantum();
  v1::ClusterStatus status;
  *status.mutable_result() = certifier.Result();
  *status.mutable_result()->mutable_counts() = cluster.sessions.counts();
  status.set_ledger(absl::StrFormat("%016x", ledger.id()));
  status.set_quantum(quantum);
  cluster.schedule.Describe(cluster.now, status);
  status.set_quiet(certifier.quiet());
  status.set_over_cap(!ledger.cut().empty());
  runtime::Fill(status.mutable_total(), cluster.schedule.total());
  runtime::Fill(status.mutable_in_flight(), runtime::ToUnits(certifier.in_flight(), quantum));
  runtime::Fill(status.mutable_held_back(), runtime::ToUnits(ledger.reserve(), quantum));
  const std::vector<const Member*> members = cluster.books.InOrder();
  for (const Member* member : members) DescribeMember(cluster, *member, status);
  DescribeNonMembers(cluster, status);
  DescribeCutOffParts(cluster, members, status);
  return status;
}

}  // namespace evenkeel::coordinator
