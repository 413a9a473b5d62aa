#include "faults/chaos/compose_project.h"

#include <unistd.h>

#include <sstream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/substitute.h"
#include "deploy/launch/compose.h"
#include "deploy/launch/files.h"
#include "faults/chaos/tool.h"
#include "formats/document/document.h"
#include "formats/text/file.h"
#include "runtime/net/system.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::chaos {
namespace {

constexpr char kPipeMount[] = "/etc/evenkeel/setpoints";

// On an internal network, not even the name of a stopped container is looked up outside.
constexpr char kHead[] = R"(networks:
  default: {internal: true}
services:
)";

// Health checks would keep running in a paused container. Compose 1.29 cannot turn them off from an
// override file, so their interval is made very long.
constexpr char kService[] = R"(  $0:
    container_name: $1
    restart: "no"
    healthcheck: {interval: 1000h}
    dns: [127.0.0.1]
)";

constexpr char kAgent[] = R"(    command: [$0"--setpoints", "$1"]
    volumes: [{type: bind, source: ./$2, target: $1}]
)";

// The format for `docker inspect`. A bar comes before the path, since the address may be empty and
// the path may hold spaces.
constexpr char kFacts[] =
    "{{.Id}} {{.State.Pid}} "
    "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}|"
    "{{range .Mounts}}{{if eq .Type \"volume\"}}{{.Source}}{{end}}{{end}}";

}  // namespace

absl::StatusOr<ComposeProject> ComposeProject::Prepare(const std::string& image) {
  if (geteuid() != 0) {
    return absl::PermissionDeniedError(
        "--compose needs root, to read the containers' stores and to signal their processes");
  }
  if (const absl::Status engine = RunTool({"docker", "version"}).status(); !engine.ok()) {
    return absl::UnavailableError(absl::StrCat("--compose needs Docker: ", engine.message()));
  }
  if (!RunTool({"docker", "image", "inspect", "--", image}).ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("--image: Docker has no image ", Quoted(image), "; `make image` builds one"));
  }
  if (RunTool({"docker", "compose", "version"}).ok()) return ComposeProject({"docker", "compose"});
  if (RunTool({"docker-compose", "--version"}).ok()) return ComposeProject({"docker-compose"});
  return absl::UnavailableError("--compose needs `docker compose` or `docker-compose`");
}

ComposeProject::ComposeProject(std::vector<std::string> tool)
    : name_(absl::StrFormat("evenkeel-chaos-%012x", net::Entropy() >> 16)),
      command_(std::move(tool)) {}

absl::StatusOr<std::string> ComposeProject::OverrideText(const std::string& compose_file) const {
  EK_ASSIGN_OR_RETURN(const std::string written, formats::ReadText(compose_file));
  EK_ASSIGN_OR_RETURN(const formats::Document document, formats::ParseYaml(written, compose_file));
  std::string text = kHead;
  for (const auto& [key, service] : document.root().Find("services")->entries) {
    absl::SubstituteAndAppend(&text, kService, key->text, ContainerName(key->text));
    if (key->text == launch::kCoordinatorService) continue;
    // An override file can replace a command but not extend it, so the whole command is repeated.
    std::string words;
    for (const auto* word : service->Find("command")->items) {
      absl::StrAppend(&words, "\"", word->text, "\", ");
    }
    absl::SubstituteAndAppend(&text, kAgent, words, kPipeMount,
                              SetpointPipe("", key->text).string());
  }
  return text;
}

absl::Status ComposeProject::Create(const std::string& compose_file,
                                    const std::filesystem::path& folder) {
  const std::string override_file = folder / "compose.chaos.yaml";
  EK_ASSIGN_OR_RETURN(const std::string override_text, OverrideText(compose_file));
  EK_RETURN_IF_ERROR(launch::PutFile(override_file, override_text, launch::kPrivateFile));
  command_.insert(command_.end(), {"-p", name_, "-f", compose_file, "-f", override_file});
  created_ = true;
  return Run({"up", "--no-start"});
}

absl::StatusOr<Container> ComposeProject::Inspect(const std::string& service) const {
  EK_ASSIGN_OR_RETURN(
      const std::string facts,
      RunTool({"docker", "container", "inspect", "--format", kFacts, ContainerName(service)}));
  const size_t bar = facts.find('|');
  Container container{.store = facts.substr(bar + 1)};
  std::istringstream(facts.substr(0, bar)) >> container.id >> container.pid >> container.address;
  return container;
}

absl::Status ComposeProject::Remove() {
  if (!std::exchange(created_, false)) return absl::OkStatus();
  absl::Status status = Run({"down", "--volumes", "--timeout", "0"});
  if (status.ok()) return status;
  return absl::UnavailableError(
      absl::StrCat("cannot remove the Compose project ", name_, ": ", status.message()));
}

absl::Status ComposeProject::Run(const std::vector<std::string>& arguments) const {
  std::vector<std::string> command = command_;
  command.insert(command.end(), arguments.begin(), arguments.end());
  return RunTool(command).status();
}

}  // namespace evenkeel::chaos
