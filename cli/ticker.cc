#include "cli/ticker.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/status_table.h"
#include "solver/base/unicode.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::cli {
namespace {

constexpr int kMostAgentColumns = 10;
constexpr size_t kLeastCellWidth = 7;
// The lengths of 2025-03-30T14:00 and of +02:00.
constexpr size_t kMinuteLength = 16;
constexpr size_t kOffsetLength = 6;

// Drops the seconds. The offset stays, because it tells the two passes of a repeated hour apart.
std::string ToTheMinute(const std::string& time) {
  const size_t offset = time.find_first_of("+-", kMinuteLength);
  return time.substr(0, kMinuteLength) + time.substr(std::min(offset, time.size()), kOffsetLength);
}

std::string Aligned(const std::string& text, const std::string& title) {
  const size_t width = std::max(kLeastCellWidth, DisplayWidth(title));
  return std::string(1 + width - std::min(width, DisplayWidth(text)), ' ') + text;
}

// The first period's value, to four digits of the largest. That hides what a solver leaves of a
// zero.
std::string FirstOf(const google::protobuf::RepeatedField<double>& values) {
  if (values.empty()) return "-";
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  const double unit = std::pow(10, std::floor(std::log10(std::max(size, 1e-2))) - 3);
  return absl::StrFormat("%.4g", std::round(values[0] / unit) * unit + 0.0);
}

// What needs an operator's attention. Empty if all is well.
std::string Attention(const v1::ClusterStatus& status) {
  std::vector<std::string> names;
  std::string state;
  for (const v1::MemberStatus& member : status.members()) {
    if (member.state() == v1::MemberStatus::STATE_RUNNING && member.trouble().empty()) continue;
    const std::string own =
        member.state() == v1::MemberStatus::STATE_RUNNING
            ? "in trouble"
            : scenario::EnumText(*v1::MemberStatus::State_descriptor(), member.state());
    state = names.empty() || state == own ? own : "not running";
    names.push_back(member.name());
  }
  if (names.empty()) return Printable(status.trouble());
  return absl::StrCat(state, ": ", NameList(names));
}

}  // namespace

std::string Ticker::Add(const v1::ClusterStatus& status) {
  const v1::Result& result = status.result();
  std::string heading = absl::StrFormat("%-*s  %-12s%s", ToTheMinute(status.start()).size(), "time",
                                        "status", Aligned("price", ""));
  std::string cells =
      absl::StrFormat("  %-12s%s", scenario::EnumText(*v1::Status_descriptor(), result.status()),
                      Aligned(FirstOf(result.price()), ""));
  for (int i = 0; i < std::min(status.members_size(), kMostAgentColumns); ++i) {
    const std::string& name = status.members(i).name();
    const auto plan = std::ranges::find(result.agents(), name, &v1::AgentPlan::name);
    heading += Aligned(name, name);
    cells += Aligned(plan == result.agents().end() ? "-" : FirstOf(plan->x()), name);
  }
  if (const int more = status.members_size() - kMostAgentColumns; more > 0) {
    absl::StrAppend(&heading, "  and ", more, " more");
  }
  const std::string attention = Attention(status);
  absl::StrAppend(&cells, attention.empty() ? "" : "  ", attention, "\n");

  std::string text;
  if (std::exchange(period_, status.period()) != status.period() &&
      std::exchange(shown_, "").empty()) {
    text = withheld_;
  }
  if (std::exchange(heading_, heading) != heading) text += heading + "\n";
  // A period's first line bears its beginning, and later ones the time of their change.
  const std::string line = ToTheMinute(shown_.empty() ? status.start() : status.time()) + cells;
  if (result.status() == v1::STATUS_WORKING && attention.empty()) {
    withheld_ = line;
  } else if (std::exchange(shown_, cells) != cells) {
    text += line;
  }
  return text;
}

}  // namespace evenkeel::cli
