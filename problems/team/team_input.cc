#include "problems/team/team_input.h"

#include <algorithm>

#include "problems/disk_files.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

std::vector<std::string> NamesOfParts(std::span<const Part> parts) {
  std::vector<std::string> names(parts.size());
  std::ranges::transform(parts, names.begin(), [](const Part& part) { return part.agent.name(); });
  return names;
}

}  // namespace

absl::StatusOr<TeamInput> TeamInput::From(const TeamKind& kind, const Input& input) {
  TeamInput team{.kind = &kind};
  EK_ASSIGN_OR_RETURN(team.roster, kind.roster(input));
  team.roster.clear_threads();
  EK_RETURN_IF_ERROR(TeamConfig::From(team.roster).status());
  EK_ASSIGN_OR_RETURN(team.parts, kind.parts(input, DiskFiles()));
  EK_CHECK(std::ranges::equal(team.Names(), team.roster.agents(), {}, {}, &v1::Agent::name));
  return team;
}

std::vector<std::string> TeamInput::Names() const { return NamesOfParts(parts); }

absl::Status LoadParts(const v1::Scenario& settings, std::span<Part> parts) {
  for (Part& part : parts) {
    if (part.data || part.agent.data().empty()) continue;
    EK_ASSIGN_OR_RETURN(scenario::FitData file,
                        DiskFiles().ReadOwnData(settings, part.agent.data()));
    part.data = std::make_shared<const scenario::FitData>(std::move(file));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Part>> HostedParts(const TeamKind& kind, const Input& input,
                                              std::span<const std::string> names) {
  EK_ASSIGN_OR_RETURN(std::vector<Part> parts, kind.parts(input, DiskFiles()));
  const std::vector<std::string> known = NamesOfParts(parts);
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) > 0) continue;
    return absl::InvalidArgumentError("--name: " + UnknownWord("agent", name, known));
  }
  std::erase_if(parts, [&](const Part& part) {
    return !names.empty() && std::ranges::count(names, part.agent.name()) == 0;
  });
  EK_RETURN_IF_ERROR(LoadParts(input.scenario, parts));
  return parts;
}

}  // namespace evenkeel::problems
