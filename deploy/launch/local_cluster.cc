#include "deploy/launch/local_cluster.h"

#include <csignal>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "deploy/launch/files.h"
#include "deploy/launch/stores.h"
#include "runtime/net/log.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::launch {
namespace {

constexpr char kInputsFolder[] = "inputs";
constexpr char kSetpointsFolder[] = "setpoints";
constexpr absl::Duration kStartTimeout = absl::Seconds(60);
constexpr absl::Duration kStopGrace = absl::Seconds(5);
constexpr int kBadInputStatus = 2;

}  // namespace

absl::StatusOr<std::unique_ptr<LocalCluster>> LocalCluster::Make(const Layout& layout,
                                                                 LocalClusterOptions options) {
  std::unique_ptr<LocalCluster> cluster(new LocalCluster(std::move(options)));
  EK_RETURN_IF_ERROR(cluster->Prepare(layout));
  return cluster;
}

LocalCluster::LocalCluster(LocalClusterOptions options) : options_(std::move(options)) {}

LocalCluster::~LocalCluster() {
  for (Node& node : nodes_) {
    if (node.process) node.process->Signal(SIGKILL);
  }
  nodes_.clear();
  std::error_code ignored;
  if (!temporary_.empty()) std::filesystem::remove_all(temporary_, ignored);
}

absl::Status LocalCluster::Prepare(const Layout& layout) {
  if (options_.program.empty()) {
    EK_ASSIGN_OR_RETURN(options_.program, OwnProgram());
  }
  if (options_.state.empty()) {
    EK_ASSIGN_OR_RETURN(temporary_, MakeTemporaryFolder());
  }
  // The path is made absolute so that no argument built from it looks like a flag.
  const std::filesystem::path state =
      temporary_.empty() ? std::filesystem::absolute(options_.state) : temporary_;
  EK_ASSIGN_OR_RETURN(lock_, storage::FolderLock::Take(state));
  EK_RETURN_IF_ERROR(RegroupStores(state, layout, [&](const std::string& text) {
    if (options_.on_log) options_.on_log("", text);
  }));
  const std::filesystem::path inputs = state / kInputsFolder;
  EK_RETURN_IF_ERROR(WriteLayout(layout, inputs));
  if (options_.record_setpoints) {
    EK_RETURN_IF_ERROR(MakeFolder(state / kSetpointsFolder, kPrivateFolder));
  }

  nodes_.push_back({.name = kCoordinatorNode,
                    .store = StoreFolder(state, kCoordinatorNode),
                    .address = options_.listen,
                    .input_file = inputs / kRosterFile});
  for (const auto& host : layout.hosts) {
    nodes_.push_back({.name = host.name,
                      .agents = host.agents,
                      .store = StoreFolder(state, host.name),
                      .address = {.host = "127.0.0.1"},
                      .input_file = inputs / DevicesFile(host)});
    if (options_.record_setpoints) {
      nodes_.back().setpoints_file = state / kSetpointsFolder / (host.name + ".jsonl");
    }
  }
  return absl::OkStatus();
}

absl::Status LocalCluster::Start(Node& node) {
  EK_RETURN_IF_ERROR(Spawn(node));
  return AwaitListening(node);
}

absl::Status LocalCluster::StartAll() {
  if (!coordinator().running()) EK_RETURN_IF_ERROR(Start(coordinator()));
  std::vector<Node*> starting;
  for (Node& node : nodes_) {
    if (node.running()) continue;
    EK_RETURN_IF_ERROR(Spawn(node));
    starting.push_back(&node);
  }
  for (Node* node : starting) EK_RETURN_IF_ERROR(AwaitListening(*node));
  return absl::OkStatus();
}

absl::Status LocalCluster::Spawn(Node& node) {
  const bool is_host = &node != &coordinator();
  std::vector<std::string> command = {options_.program, is_host ? "agent" : "coordinator",
                                      node.input_file};
  command.insert(command.end(), {"--listen", node.address.ToString(), "--state", node.store});
  if (is_host) {
    EK_CHECK(coordinator().address.port != 0);
    command.insert(command.end(), {"--coordinator", coordinator().address.ToString()});
  } else if (options_.http) {
    command.insert(command.end(), {"--http", options_.http->ToString()});
  }
  if (!node.setpoints_file.empty()) {
    command.insert(command.end(), {"--setpoints", node.setpoints_file});
  }
  Process::LineHandler on_line;
  if (options_.on_log) on_line = std::bind_front(options_.on_log, node.name);
  node.process.reset();
  EK_ASSIGN_OR_RETURN(node.process, Process::Start(command, std::move(on_line)));
  return absl::OkStatus();
}

absl::Status LocalCluster::AwaitListening(Node& node) {
  const auto await = [&](const char* words, net::Address& address) -> absl::Status {
    const std::string marker = absl::StrCat(" ", net::LevelName(runtime::Level::kInfo), " ", words);
    const absl::StatusOr<std::string> text = node.process->AwaitLine(marker, kStartTimeout);
    if (text.ok()) {
      EK_ASSIGN_OR_RETURN(address, net::ParseAddress(*text));
      return absl::OkStatus();
    }
    if (!node.running()) return ExitReason(node);
    return absl::UnavailableError(absl::StrCat(node.name, ": ", text.status().message()));
  };
  EK_RETURN_IF_ERROR(await(net::kListeningOn, node.address));
  if (&node != &coordinator() || !options_.http) return absl::OkStatus();
  return await(net::kServingHttpOn, *options_.http);
}

void LocalCluster::Stop() {
  for (Node& node : nodes_) {
    if (node.process) node.process->Signal(SIGTERM);
  }
  for (Node& node : nodes_) {
    if (node.process) node.process->Stop(kStopGrace);
  }
}

absl::Status LocalCluster::ExitReason(const Node& node) {
  const int status = node.process->Wait().value_or(0);
  std::string errors = node.process->errors();
  absl::StripTrailingAsciiWhitespace(&errors);
  const std::string last_line = errors.substr(errors.rfind('\n') + 1);
  const absl::string_view words = absl::StripPrefix(last_line, "evenkeel: ");
  if (status == kBadInputStatus) return absl::InvalidArgumentError(words);
  const std::string end = status > kSignalBase
                              ? absl::StrCat(" was ended by signal ", status - kSignalBase)
                              : absl::StrCat(" ended with status ", status);
  // A last line that starts with a time stamp is an ordinary log line, and says nothing about the
  // cause.
  const bool logged = words.empty() || absl::ascii_isdigit(last_line.front());
  return absl::UnavailableError(
      absl::StrCat(node.name, end, logged ? "" : absl::StrCat(": ", words)));
}

}  // namespace evenkeel::launch
