// `evenkeel certs`: makes a cluster's certificate authority and its certificates.

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "cli/command.h"
#include "cli/console.h"
#include "deploy/launch/keyring.h"
#include "deploy/launch/layout.h"
#include "formats/text/file.h"
#include "problems/input.h"
#include "problems/read_input.h"
#include "problems/team/team_kind.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

struct CertsFlags {
  std::string input;
  std::string out;
  std::optional<int64_t> processes;
  std::vector<std::string> agents;
  std::string host;
  int days = net::kDefaultValidDays;
};

// An input with the agents' names, which are all that matters here.
absl::StatusOr<problems::Input> ReadNames(const std::string& path) {
  absl::StatusOr<problems::Input> input = problems::ReadInput(path, problems::Reading::kRoster);
  if (!input.ok()) {
    // A table of generators is not read without a total.
    v1::Scenario overrides;
    overrides.mutable_total()->add_values(0);
    absl::StatusOr<problems::Input> lenient =
        problems::ReadInput(path, problems::Reading::kRoster, overrides);
    const bool table = formats::Extension(path) == ".csv" || formats::Extension(path) == ".tsv";
    return lenient.ok() || table ? lenient : input;
  }
  const problems::TeamKind* kind = problems::TeamKindOf(input->scenario);
  if (kind == nullptr) return input;
  EK_ASSIGN_OR_RETURN(const v1::Scenario roster, kind->roster(*input));
  problems::Input names;
  *names.scenario.mutable_agents() = roster.agents();
  return names;
}

absl::StatusOr<std::vector<launch::HostLayout>> HostsOfInput(const CertsFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input, ReadNames(flags.input));
  const int64_t each = input.scenario.agents_size();
  const int64_t processes = std::min(flags.processes.value_or(each), each);
  if (processes < 1) return absl::InvalidArgumentError("--processes must be positive");
  EK_ASSIGN_OR_RETURN(launch::Layout layout,
                      launch::MakeLayout(input, static_cast<int>(processes)));
  return std::move(layout.hosts);
}

absl::StatusOr<std::vector<launch::HostLayout>> HostsOfNames(const CertsFlags& flags) {
  if (flags.processes) return absl::InvalidArgumentError("--processes needs INPUT");
  const std::set<std::string> names(flags.agents.begin(), flags.agents.end());
  if (names.contains("")) return absl::InvalidArgumentError("--agent must not be empty");
  std::vector<launch::HostLayout> hosts;
  if (flags.host.empty()) {
    for (const std::string& name : names) hosts.push_back({launch::HostName(name), {name}});
    return hosts;
  }
  if (names.empty()) return absl::InvalidArgumentError("--host needs at least one --agent");
  hosts.push_back({launch::HostName(flags.host), {names.begin(), names.end()}});
  return hosts;
}

std::string Holder(const launch::Party& party) {
  if (party.agents.empty()) return "the " + net::RoleName(party.role);
  if (party.agents.size() == 1) return "agent " + Quoted(party.agents[0]);
  return absl::StrCat(party.agents.size(), " agents, ", Quoted(party.agents.front()), " to ",
                      Quoted(party.agents.back()));
}

absl::StatusOr<Exit> Run(const CertsFlags& flags) {
  if (!flags.input.empty() && !(flags.agents.empty() && flags.host.empty())) {
    return absl::InvalidArgumentError("give INPUT, or --agent and --host, not both");
  }
  EK_ASSIGN_OR_RETURN(const std::vector<launch::HostLayout> hosts,
                      flags.input.empty() ? HostsOfNames(flags) : HostsOfInput(flags));
  const std::vector<launch::Party> parties = launch::PartiesOf(hosts);
  EK_ASSIGN_OR_RETURN(const std::vector<std::string> made,
                      launch::ExtendKeyring(flags.out, parties, flags.days));

  std::vector<std::vector<std::string>> rows;
  const auto add = [&](const std::string& name, const std::string& holder) {
    rows.push_back({std::ranges::find(made, name) == made.end() ? "kept" : "made",
                    Printable((std::filesystem::path(flags.out) / name).string()), holder});
  };
  if (!made.empty()) add(launch::kAuthorityFolder, "signs the others; no process needs it");
  for (const launch::Party& party : parties) add(party.name, "--tls for " + Holder(party));
  EK_RETURN_IF_ERROR(Print(Columns(rows)));
  return Exit::kSuccess;
}

}  // namespace

Command CertsCommand() {
  auto flags = std::make_shared<CertsFlags>();
  return {
      .name = "certs",
      .summary = "Make or extend a cluster's certificates for mutual TLS",
      .examples = {"evenkeel certs examples/dispatch.yaml --out tls",
                   "evenkeel certs --out tls --agent battery",
                   "evenkeel certs --out tls --host garage --agent bay1 --agent bay2"},
      .flags = {{"INPUT", "A scenario or a roster whose agents need certificates", &flags->input},
                {"--out", "The folder of certificates. What it holds is kept", &flags->out, true},
                {"--processes", "Spread INPUT's agents over this many certificates, not one each",
                 &flags->processes},
                {"--agent", "An agent that needs a certificate. May be repeated", &flags->agents},
                {"--host", "Put every --agent in one certificate, for a process of this name",
                 &flags->host},
                {"--days", "How long new certificates are valid", &flags->days}},
      .run = [flags] { return Run(*flags); },
  };
}

}  // namespace evenkeel::cli
