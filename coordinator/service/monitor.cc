#include "coordinator/service/monitor.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "coordinator/dashboard/overview.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::coordinator {
namespace {

void AddMemberMetrics(const v1::ClusterStatus& status, net::Metrics& metrics) {
  std::map<int, int> counts;
  int data_ends = status.data_ends_size();
  for (const v1::MemberStatus& member : status.members()) {
    ++counts[member.state()];
    data_ends += member.data_ends_size();
    if (member.state() != v1::MemberStatus::STATE_SILENT) continue;
    metrics.Add("evenkeel_agent_silent_seconds", "How long a silent agent has not been heard.",
                member.silent_for(), {{"agent", member.name()}});
  }
  for (int state = 1; state <= v1::MemberStatus::State_MAX; ++state) {
    metrics.Add("evenkeel_agents", "The agents in each state.", counts[state],
                {{"state", scenario::EnumText(*v1::MemberStatus::State_descriptor(), state)}});
  }
  int cut_off = 0;
  for (const v1::ClusterStatus::Part& part : status.cut_off()) cut_off += part.agents_size();
  metrics.Add("evenkeel_agents_cut_off", "Agents that cannot reach the largest part.", cut_off);
  metrics.Add("evenkeel_links_down", "Links on which an agent does not hear its neighbour.",
              dashboard::CutLinks(status).size());
  metrics.Add("evenkeel_series_ended", "Series whose data ends inside the horizon.", data_ends);
}

// These metrics describe the current period.
void AddBalanceMetrics(const v1::ClusterStatus& status, net::Metrics& metrics) {
  const v1::Result& result = status.result();
  if (result.shortfall().empty() || status.total().empty()) return;
  const double imbalance = result.shortfall(0);
  double turnover = 0;
  for (const v1::MemberStatus& member : status.members()) {
    if (!member.holding().empty()) turnover += std::abs(member.holding(0));
  }
  turnover = std::max({turnover, std::abs(status.total(0)), std::abs(imbalance)});
  metrics.Add("evenkeel_plan_target", "The total that is shared now.", status.total(0));
  metrics.Add("evenkeel_plan_imbalance", "The total less what the setpoints supply now.",
              imbalance);
  metrics.Add("evenkeel_plan_imbalance_ratio", "Its size over the summed sizes of the holdings.",
              imbalance == 0 ? 0 : std::abs(imbalance) / turnover);
  metrics.Add("evenkeel_plan_over_cap", "1 until a lowered cap is traded through.",
              status.over_cap() ? 1 : 0);
  metrics.Add("evenkeel_plan_missed_goals", "Goals missed, counted once a period.",
              result.misses_size());
  if (!result.price().empty())
    metrics.Add("evenkeel_plan_price", "The price now.", result.price(0));
}

void AddResultMetrics(const v1::Result& result, net::Metrics& metrics) {
  for (int status = 1; status <= v1::Status_MAX; ++status) {
    metrics.Add("evenkeel_plan_status", "1 for the plan's status, and 0 for the others.",
                result.status() == status ? 1 : 0,
                {{"status", scenario::EnumText(*v1::Status_descriptor(), status)}});
  }
  if (result.has_objective()) {
    metrics.Add("evenkeel_plan_cost", "The objective.", result.objective());
  }
  if (result.has_gap()) metrics.Add("evenkeel_plan_gap_ratio", "The proven gap.", result.gap());
  const v1::Counts& counts = result.counts();
  metrics.Add("evenkeel_steps_total", "Trades, clearings or rounds.", counts.steps());
  metrics.Add("evenkeel_sweeps_total", "Passes over a clearing's tree.", counts.sweeps());
  metrics.Add("evenkeel_messages_total", "Messages in the whole cluster.", counts.messages());
  metrics.Add("evenkeel_message_bytes_total", "Their size.", counts.bytes());
}

}  // namespace

void Monitor::Note(const v1::ClusterStatus& status, runtime::Time now) {
  const std::lock_guard lock(mutex_);
  history_.Note(status, runtime::ToSeconds(now - start_));
}

v1::Overview Monitor::OverviewWith(const v1::ClusterStatus& status) const {
  v1::Overview overview = dashboard::OverviewOf(status);
  overview.set_started(Started());
  const std::lock_guard lock(mutex_);
  history_.AddTo(overview);
  return overview;
}

void Monitor::AddMetrics(const v1::ClusterStatus& status, net::Metrics& metrics) const {
  AddMemberMetrics(status, metrics);
  AddBalanceMetrics(status, metrics);
  AddResultMetrics(status.result(), metrics);
  const std::lock_guard lock(mutex_);
  metrics.Add("evenkeel_plan_certified_timestamp_seconds",
              "When a plan was last proven, or else when the coordinator started.",
              Started() + history_.certified_at().value_or(0));
}

}  // namespace evenkeel::coordinator
