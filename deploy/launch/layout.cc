#include "deploy/launch/layout.h"

#include <algorithm>
#include <filesystem>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "deploy/launch/files.h"
#include "formats/data/data_writer.h"
#include "formats/message_text.h"
#include "problems/fit/fit_parts.h"
#include "problems/team/team_input.h"
#include "runtime/net/identity.h"
#include "solver/allocation/problem.h"
#include "solver/base/status_macros.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::launch {
namespace {

// With its prefix and a digest, a host's name still fits a DNS label.
constexpr size_t kMaxPlainLength = 32;
constexpr size_t kDigestLength = 10;

// Lower-case letters and digits, in words joined by single hyphens.
std::string Simplify(const std::string& name) {
  std::string plain;
  for (const char c : name.substr(0, kMaxPlainLength)) {
    if (absl::ascii_isalnum(c)) {
      plain += absl::ascii_tolower(c);
    } else if (!plain.empty() && plain.back() != '-') {
      plain += '-';
    }
  }
  if (plain.ends_with('-')) plain.pop_back();
  return plain;
}

v1::Scenario MakeRoster(const problems::Input& input) {
  v1::Scenario roster = input.scenario;
  for (v1::Agent& agent : *roster.mutable_agents()) {
    const std::string name = agent.name();
    agent.Clear();
    agent.set_name(name);
  }
  roster.clear_threads();
  if (!roster.has_quantum()) roster.set_quantum(math::DefaultQuantum(input.problem));
  return roster;
}

std::string NameOfHost(const v1::Scenario& scenario, int index, int begin, int end) {
  return end - begin == 1 ? HostName(scenario.agents(begin).name())
                          : absl::StrCat("agents-", index + 1);
}

HostLayout MakeTeamHost(const problems::TeamInput& team, int index, int begin, int end) {
  HostLayout host{.name = NameOfHost(team.roster, index, begin, end), .devices = team.roster};
  host.devices.clear_topology();
  host.devices.clear_agents();
  for (int i = begin; i < end; ++i) {
    const problems::Part& part = team.parts[i];
    host.agents.push_back(part.agent.name());
    v1::Agent& agent = *host.devices.add_agents() = part.agent;
    if (!part.data) continue;
    agent.set_data(HostName(agent.name()) +
                   (scenario::IsTable(part.data->schema) ? ".csv" : ".libsvm"));
    host.data[agent.data()] = formats::DataText(*part.data);
    problems::DescribePart(*part.data, host.devices);
  }
  return host;
}

HostLayout MakeHost(const v1::Scenario& scenario, int index, int begin, int end) {
  HostLayout host{.name = NameOfHost(scenario, index, begin, end)};
  if (scenario.has_periods()) host.devices.set_periods(scenario.periods());
  if (scenario.has_period_hours()) host.devices.set_period_hours(scenario.period_hours());
  if (scenario.has_heartbeat()) host.devices.set_heartbeat(scenario.heartbeat());
  host.devices.set_sense(scenario.sense());
  host.devices.set_start(scenario.start());
  host.devices.set_timezone(scenario.timezone());
  if (scenario.has_rolling()) host.devices.set_rolling(scenario.rolling());
  for (int i = begin; i < end; ++i) {
    host.agents.push_back(scenario.agents(i).name());
    *host.devices.add_agents() = scenario.agents(i);
  }
  return host;
}

}  // namespace

absl::StatusOr<Layout> MakeLayout(const problems::Input& input, int processes) {
  if (processes < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("--processes is ", processes, "; it must be positive"));
  }
  std::optional<problems::TeamInput> team;
  if (const problems::TeamKind* kind = problems::TeamKindOf(input.scenario)) {
    EK_ASSIGN_OR_RETURN(team, problems::TeamInput::From(*kind, input));
  }
  Layout layout{.roster = team ? team->roster : MakeRoster(input)};
  const int agents = layout.roster.agents_size();
  const int hosts = std::min(agents, processes == 0 ? kMaxDefaultProcesses : processes);
  const auto first = [&](int64_t host) { return static_cast<int>(host * agents / hosts); };
  for (int i = 0; i < hosts; ++i) {
    layout.hosts.push_back(team ? MakeTeamHost(*team, i, first(i), first(i + 1))
                                : MakeHost(input.scenario, i, first(i), first(i + 1)));
  }
  return layout;
}

std::optional<std::string> FixHorizon(Layout& layout) {
  v1::Scenario& roster = layout.roster;
  const bool asked = roster.has_speed() || roster.rolling();
  // A horizon of one period and no start is fixed anyway. So is that of any other kind of problem,
  // which would refuse the field.
  if (asked || roster.periods() > 1 || !roster.start().empty()) roster.set_rolling(false);
  roster.clear_speed();
  scenario::DropLater(roster);
  for (HostLayout& host : layout.hosts) scenario::DropLater(host.devices);
  if (!asked) return std::nullopt;
  return "speed and rolling apply to a cluster that stays up; this one plans the first horizon";
}

std::string HostName(const std::string& agent) {
  const std::string plain = Simplify(agent);
  if (plain == agent) return "agent-" + plain;
  // No plain name has two hyphens in a row.
  return absl::StrCat("agent-", plain, "--", net::Digest(agent).substr(0, kDigestLength));
}

std::string DevicesFile(const HostLayout& host) {
  return absl::StrCat(kDevicesFolder, "/", host.name, ".yaml");
}

absl::Status WriteLayout(const Layout& layout, const std::string& folder) {
  const std::filesystem::path root = folder;
  EK_RETURN_IF_ERROR(MakeFolder(root / kDevicesFolder, kPrivateFolder));
  for (const HostLayout& host : layout.hosts) {
    EK_RETURN_IF_ERROR(
        PutFile(root / DevicesFile(host), formats::ToYaml(host.devices), kPrivateFile));
    for (const auto& [name, text] : host.data) {
      EK_RETURN_IF_ERROR(PutFile(root / kDevicesFolder / name, text, kPrivateFile));
    }
  }
  return PutFile(root / kRosterFile, formats::ToYaml(layout.roster), kPublicFile);
}

}  // namespace evenkeel::launch
