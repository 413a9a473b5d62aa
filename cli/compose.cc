// `evenkeel compose`: writes a deployment; see deploy/launch.

#include "deploy/launch/compose.h"

#include <algorithm>
#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/scenario_flags.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

struct ComposeFlags {
  ScenarioFlags scenario;
  std::string out;
  launch::ComposeOptions options;
};

// The word, quoted if need be, so that it can be pasted into a shell.
std::string ShellWord(const std::string& word) {
  const bool plain = std::ranges::all_of(
      word, [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("._-/", c); });
  return plain ? word : "'" + absl::StrReplaceAll(Printable(word), {{"'", "'\\''"}}) + "'";
}

std::string StatusLine(const launch::Deployment& deployment, const std::string& address) {
  const std::string& tls = deployment.operator_tls;
  return absl::StrCat("  evenkeel status --coordinator ", address,
                      tls.empty() ? "" : " --tls " + ShellWord(tls), " --wait 60\n");
}

std::string ComposeSteps(const launch::Deployment& deployment,
                         const launch::ComposeOptions& options) {
  const std::string compose = "docker compose -f " + ShellWord(deployment.compose_file);
  const std::string address =
      options.port == 0 ? absl::StrCat("$(", compose, " port ", launch::kCoordinatorService, " ",
                                       net::kCoordinatorPort, ")")
                        : net::Address{"127.0.0.1", options.port}.ToString();
  return absl::StrCat("It needs the image ", options.image,
                      ", which `make image` builds. Then:\n\n  ", compose, " up -d\n",
                      StatusLine(deployment, address), "  ", compose, " down\n\n",
                      "docker-compose works too. `down --volumes` also deletes the stores.\n");
}

std::string KubernetesSteps(const launch::Deployment& deployment,
                            const launch::ComposeOptions& options) {
  const int port = options.port == 0 ? net::kCoordinatorPort : options.port;
  return absl::StrCat("Its nodes must be able to pull the image ", options.image,
                      ". Then, in a namespace of its own:\n\n  kubectl apply --server-side -f ",
                      ShellWord(deployment.compose_file), "\n  kubectl port-forward service/",
                      launch::kCoordinatorService, " ", port, ":", net::kCoordinatorPort, " &\n",
                      StatusLine(deployment, net::Address{"127.0.0.1", port}.ToString()));
}

std::string NextSteps(const launch::Deployment& deployment, const launch::ComposeOptions& options) {
  return absl::StrCat(
      "Wrote ", ShellWord(deployment.compose_file), " (agents: ", deployment.service_of.size(),
      ", containers: ", deployment.services.size() + 1, ", ", options.insecure ? "no" : "mutual",
      " TLS).\n", (options.kubernetes ? KubernetesSteps : ComposeSteps)(deployment, options));
}

absl::StatusOr<Exit> Run(const ComposeFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.scenario.Read(problems::Reading::kCluster));
  EK_ASSIGN_OR_RETURN(const launch::Deployment deployment,
                      launch::WriteDeployment(input, flags.out, flags.options));
  for (const std::string& note : input.notes) Warn(note);
  EK_RETURN_IF_ERROR(Print(NextSteps(deployment, flags.options)));
  return Exit::kSuccess;
}

}  // namespace

Command ComposeCommand() {
  auto flags = std::make_shared<ComposeFlags>();
  launch::ComposeOptions& options = flags->options;
  Command command{
      .name = "compose",
      .summary = "Write a deployment for Docker Compose or Kubernetes",
      .examples = {"evenkeel compose examples/dispatch.yaml --out deploy",
                   "evenkeel compose case118.m --out grid --processes 6 --port 7500"},
      .flags = {{"--out", "The folder to write. Its keys are kept", &flags->out, true},
                {"--processes", "Agent containers; 0 for one an agent, up to 16",
                 &options.processes},
                {"--image", "The image that every container runs", &options.image},
                {"--port", "The coordinator's port on loopback; 0 lets Docker choose",
                 &options.port},
                {"--http-port", "Serve HTTP, with the coordinator's at this port of loopback",
                 &options.http_port},
                {"--kubernetes", "Write StatefulSets and Secrets in place of compose.yaml",
                 &options.kubernetes},
                Under(FlagGroup::kSecurity,
                      {"--insecure", "Use no TLS between the containers", &options.insecure})},
      .run = [flags] { return Run(*flags); },
  };
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kLiveCluster);
  return command;
}

}  // namespace evenkeel::cli
