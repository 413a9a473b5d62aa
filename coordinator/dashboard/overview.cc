#include "coordinator/dashboard/overview.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "coordinator/dashboard/history.h"
#include "problems/input.h"
#include "problems/team/team_kind.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/storage.h"
#include "solver/devices/model.h"

namespace evenkeel::dashboard {
namespace {

using Curves = google::protobuf::RepeatedPtrField<v1::Overview::Curve>;

// A reader can tell this many series apart by colour, and this many bars side by side.
constexpr size_t kMostStacked = 10;
constexpr size_t kMostBars = 24;
constexpr int kMostMissesShown = 50;

// Adds a curve for each of the `most` largest rows, in the plan's order. Then adds one for what the
// other rows supply together, and one for what they draw.
void Condense(const formats::Plan& plan, size_t most, Curves& curves) {
  std::vector<std::pair<double, size_t>> sizes(plan.size);
  for (size_t i = 0; i < plan.size; ++i) {
    sizes[i].second = i;
    for (const double x : plan.row(i).x) sizes[i].first -= std::abs(x);
  }
  const auto rest = sizes.begin() + std::min(most, sizes.size());
  std::nth_element(sizes.begin(), rest, sizes.end());
  std::ranges::sort(sizes.begin(), rest, {}, &std::pair<double, size_t>::second);
  for (auto entry = sizes.begin(); entry != rest; ++entry) {
    const formats::Plan::Row row = plan.row(entry->second);
    v1::Overview::Curve& curve = *curves.Add();
    curve.set_name(std::string(row.name));
    runtime::Fill(curve.mutable_values(), row.x);
  }
  for (const double sign : {1.0, -1.0}) {
    v1::Overview::Curve sum;
    for (auto entry = rest; entry != sizes.end(); ++entry) {
      const std::span<const double> x = plan.row(entry->second).x;
      if (std::ranges::none_of(x, [&](double value) { return sign * value > 0; })) continue;
      sum.set_others(sum.others() + 1);
      sum.mutable_values()->Resize(std::max<int>(sum.values_size(), x.size()), 0);
      for (size_t t = 0; t < x.size(); ++t) {
        if (sign * x[t] > 0) sum.set_values(t, sum.values(t) + x[t]);
      }
    }
    if (sum.others() > 0) curves.Add(std::move(sum));
  }
}

// Condenses a fit's weights or a projection's coordinates, as a plan with one number in each row.
void CondenseNumbers(const v1::Result& result, Curves& curves) {
  const bool fit = !result.weights().empty();
  const auto& numbers = fit ? result.weights() : result.point();
  const v1::Schema& schema = result.schema();
  const int first = schema.has_first_index() ? schema.first_index() : 1;
  std::string name;
  const auto row = [&](size_t i) {
    name = i < schema.features().size() ? schema.features(i)
                                        : absl::StrCat(fit ? "feature " : "coordinate ", first + i);
    return formats::Plan::Row{name, {numbers.data() + i, 1}};
  };
  Condense({static_cast<size_t>(numbers.size()), row}, kMostBars, curves);
}

void AddResult(const v1::Result& result, const formats::Plan& plan, v1::Overview& overview) {
  if (!result.weights().empty() || !result.point().empty()) {
    CondenseNumbers(result, *overview.mutable_plan());
  } else {
    Condense(plan, result.shortfall_size() > 1 ? kMostStacked : kMostBars,
             *overview.mutable_plan());
  }
  v1::Result& brief = *overview.mutable_result() = result;
  brief.clear_agents();
  brief.clear_weights();
  brief.clear_point();
  brief.clear_links();
  brief.clear_schema();
  auto& misses = *brief.mutable_misses();
  overview.set_miss_count(misses.size());
  if (misses.size() <= kMostMissesShown) return;
  std::stable_sort(misses.pointer_begin(), misses.pointer_end(),
                   [](const v1::Miss* a, const v1::Miss* b) { return a->amount() > b->amount(); });
  misses.DeleteSubrange(kMostMissesShown, misses.size() - kMostMissesShown);
}

void AddCharges(const std::vector<formats::Plan::Row>& batteries, v1::Overview& overview) {
  constexpr size_t kMostBatteries = 6;
  Condense({batteries.size(), [&](size_t i) { return batteries[i]; }}, kMostBatteries,
           *overview.mutable_charge());
}

void AddLink(int a, int b, google::protobuf::RepeatedField<int32_t>& links) {
  if (links.size() >= 2 * kMostLinksShown) return;
  links.Add(a);
  links.Add(b);
}

using MemberIndex = absl::flat_hash_map<std::string_view, int>;

void AddSetpoints(const formats::Plan& plan, const MemberIndex& index, v1::Overview& overview) {
  for (size_t i = 0; i < plan.size; ++i) {
    const formats::Plan::Row row = plan.row(i);
    const auto found = index.find(row.name);
    if (found != index.end() && !row.x.empty()) {
      overview.mutable_members(found->second)->set_x(row.x[0]);
    }
  }
}

void AddMembers(const v1::ClusterStatus& status, v1::Overview& overview) {
  MemberIndex index;
  for (const v1::MemberStatus& member : status.members()) {
    index.emplace(member.name(), overview.members_size());
    v1::Overview::Member& shown = *overview.add_members();
    shown.set_name(member.name());
    shown.set_state(member.state());
    shown.set_trouble(member.trouble());
  }
  const auto link = [&](const std::string& a, const std::string& b, auto& links) {
    if (index.contains(a) && index.contains(b)) AddLink(index[a], index[b], links);
  };
  for (const v1::MemberStatus& member : status.members()) {
    for (const std::string& other : member.neighbours()) {
      if (member.name() < other) link(member.name(), other, *overview.mutable_links());
    }
  }
  for (const auto& [a, b] : CutLinks(status)) link(a, b, *overview.mutable_cut_links());
  for (const v1::ClusterStatus::Part& part : status.cut_off()) {
    for (const std::string& name : part.agents()) {
      if (index.contains(name)) overview.mutable_members(index[name])->set_cut_off(true);
    }
  }
  if (status.team().empty()) AddSetpoints(formats::Plan::Of(status.result()), index, overview);
}

// Adds the input's agents, linked as they would be on a cluster.
void AddMembers(const problems::Input& input, const formats::Plan& plan, v1::Overview& overview) {
  const std::vector<std::string>& names = input.problem.names;
  MemberIndex index;
  for (const std::string& name : names) {
    index.emplace(name, overview.members_size());
    overview.add_members()->set_name(name);
  }
  AddSetpoints(plan, index, overview);
  const absl::StatusOr<math::Graph> graph = devices::MakeGraph(input.scenario.topology(), names);
  if (!graph.ok() || (graph->complete() && names.size() * names.size() > 2 * kMostLinksShown))
    return;
  for (const auto& [a, b] : graph->Edges()) AddLink(a, b, *overview.mutable_links());
}

}  // namespace

v1::Overview OverviewOf(const v1::ClusterStatus& status) {
  v1::Overview overview;
  AddResult(status.result(), formats::Plan::Of(status.result()), overview);
  overview.set_agent_count(status.members_size());
  if (status.members_size() <= kMostMembersShown) AddMembers(status, overview);
  std::vector<formats::Plan::Row> batteries;
  for (const v1::MemberStatus& member : status.members()) {
    if (member.charge().empty()) continue;
    batteries.push_back(
        {member.name(), {member.charge().data(), member.charge().data() + member.charge_size()}});
  }
  AddCharges(batteries, overview);
  v1::ClusterStatus& cluster = *overview.mutable_cluster() = status;
  cluster.clear_result();
  cluster.clear_members();
  cluster.clear_transfers();
  cluster.clear_cut_off();
  return overview;
}

v1::Overview OverviewOf(const problems::Input& input, const v1::Result& result,
                        const formats::Plan& plan) {
  v1::Overview overview;
  AddResult(result, plan, overview);
  // A team's problem has no devices or holdings to show.
  if (problems::TeamKindOf(input.scenario) != nullptr) return overview;
  const math::Problem& problem = input.problem;
  overview.set_agent_count(std::ssize(problem.names));
  if (problem.names.size() <= kMostMembersShown) AddMembers(input, plan, overview);
  overview.mutable_cluster()->set_period_hours(problem.market.period_hours);
  runtime::Fill(overview.mutable_cluster()->mutable_total(), problem.total);
  std::vector<std::vector<double>> charges;
  std::vector<formats::Plan::Row> batteries;
  // The plan has no rows for relays.
  for (size_t agent = 0, row = 0; agent < problem.names.size(); ++agent) {
    if (std::ranges::binary_search(input.relays, agent)) continue;
    std::vector<double> charge =
        math::Charges(problem.devices[agent], problem.market, plan.row(row++).x);
    if (charge.empty()) continue;
    batteries.push_back({problem.names[agent], charges.emplace_back(std::move(charge))});
  }
  AddCharges(batteries, overview);
  return overview;
}

}  // namespace evenkeel::dashboard
