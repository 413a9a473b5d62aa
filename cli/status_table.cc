#include "cli/status_table.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/console.h"
#include "cli/result_printer.h"
#include "formats/message_text.h"
#include "solver/base/unicode.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::cli {
namespace {

std::string StateName(v1::MemberStatus::State state) {
  return scenario::EnumText(*v1::MemberStatus::State_descriptor(), state);
}

bool AnyAmount(std::span<const double> amounts) {
  return std::ranges::any_of(amounts, [](double amount) { return amount != 0; });
}

std::string Overview(const v1::ClusterStatus& status) {
  std::map<v1::MemberStatus::State, int> counts;
  for (const v1::MemberStatus& member : status.members()) ++counts[member.state()];
  std::string members;
  for (const auto& [state, count] : counts) {
    absl::StrAppend(&members, members.empty() ? "" : ", ", count, " ", StateName(state));
  }
  Rows rows = {{"agents", members.empty() ? "none" : members}};
  if (status.team().empty()) {
    rows.push_back({"total", Amounts(Values(status.total()))});
  } else {
    rows.push_back({"team", absl::StrCat(status.team(), ", in epoch ", status.epoch())});
  }
  if (!status.start().empty()) {
    rows.push_back(
        {"time",
         status.time() + (status.speed() == 1 ? "" : ", at speed " + Amount(status.speed()))});
    rows.push_back(
        {"horizon",
         absl::StrCat(Count(status.total_size(), "period"), " of ", Amount(status.period_hours()),
                      " h from ", status.start(), ", which is period ", status.period())});
  }
  if (AnyAmount(Values(status.in_flight())))
    rows.push_back({"in flight", Amounts(Values(status.in_flight()))});
  if (AnyAmount(Values(status.held_back())))
    rows.push_back({"held back", Amounts(Values(status.held_back()))});
  if (!status.trouble().empty()) rows.push_back({"trouble", status.trouble()});
  if (status.over_cap()) {
    rows.push_back(
        {"over the cap", "setpoints may exceed the lowered total until it is traded through"});
  }
  for (const v1::ClusterStatus::Part& part : status.cut_off()) {
    rows.push_back({"cut off", NameList({part.agents().begin(), part.agents().end()})});
  }
  return "\n" + Columns(rows);
}

std::string Troubles(const v1::ClusterStatus& status) {
  Rows rows;
  for (const v1::MemberStatus& member : status.members()) {
    if (member.state() == v1::MemberStatus::STATE_RUNNING && member.trouble().empty()) continue;
    std::string state = StateName(member.state());
    if (member.has_silent_for()) absl::StrAppendFormat(&state, " (%.0f s)", member.silent_for());
    rows.push_back({member.name(), state,
                    member.holding().empty() ? "-" : Amounts(Values(member.holding())),
                    member.address().empty() ? "-" : member.address(), member.trouble()});
  }
  return Section({"agent", "state", "holding", "address", "trouble"}, std::move(rows));
}

std::string DataEnds(const v1::ClusterStatus& status) {
  Rows rows;
  const auto add = [&](const std::string& agent, const auto& ends) {
    for (const v1::DataEnd& end : ends) {
      rows.push_back({agent, end.field(), absl::StrCat("from period ", end.period())});
    }
  };
  add("-", status.data_ends());
  for (const v1::MemberStatus& member : status.members()) add(member.name(), member.data_ends());
  return Section({"agent", "has no data for", "so earlier values stand in"}, std::move(rows));
}

std::string Transfers(const v1::ClusterStatus& status) {
  Rows rows;
  for (const v1::ClusterStatus::Transfer& transfer : status.transfers()) {
    // Just after a restart the sender does not know how much of it has arrived.
    const bool known = !transfer.amounts().empty();
    rows.push_back(
        {transfer.from(), transfer.to(), known ? Amounts(Values(transfer.amounts())) : "unknown"});
  }
  return Section({"from", "to", "in flight"}, std::move(rows));
}

}  // namespace

absl::Status PrintStatus(const v1::ClusterStatus& status, bool json) {
  if (json) return Print(formats::ToJson(status) + "\n");
  return Print(ResultTable(status.result()) + Overview(status) + Troubles(status) +
               DataEnds(status) + Transfers(status));
}

std::string NameList(const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 8;
  std::string text;
  for (size_t i = 0; i < std::min(names.size(), kMostListed); ++i) {
    absl::StrAppend(&text, i == 0 ? "" : ", ", Quoted(names[i]));
  }
  if (names.size() > kMostListed) {
    absl::StrAppend(&text, " and ", names.size() - kMostListed, " more");
  }
  return text;
}

}  // namespace evenkeel::cli
