#include "agent/service/agent_service.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "formats/text/unicode.h"
#include "net/channel.h"

namespace evenkeel {
namespace {

constexpr size_t kMaxWatchers = 4096;

class SetpointWriter : public grpc::ServerWriteReactor<v1::Setpoint>, SetpointBoard::Watcher {
 public:
  SetpointWriter(SetpointBoard& board, const absl::StatusOr<std::vector<std::string>>& agents)
      : board_(board) {
    if (agents.ok()) {
      board_.Add(*this, *agents);
    } else {
      Finish(ToGrpc(agents.status()));
    }
  }

  void OnWriteDone(bool ok) override { ok ? board_.Ready(*this) : OnCancel(); }
  void OnCancel() override {
    if (board_.Remove(*this)) Finish(grpc::Status::CANCELLED);
  }
  void OnDone() override { delete this; }

 private:
  void Give(v1::Setpoint setpoint) override {
    setpoint_ = std::move(setpoint);
    StartWrite(&setpoint_);
  }

  SetpointBoard& board_;
  v1::Setpoint setpoint_;
};

class AgentService : public v1::AgentService::CallbackService {
 public:
  AgentService(std::vector<std::string> agents, Inbound& inbound, SetpointBoard& board)
      : agents_(std::move(agents)),
        hosted_(agents_.begin(), agents_.end()),
        inbound_(inbound),
        board_(board) {}

  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Exchange(
      grpc::CallbackServerContext* context) override {
    return inbound_.Accept(*context);
  }

  grpc::ServerWriteReactor<v1::Setpoint>* WatchSetpoints(
      grpc::CallbackServerContext* context, const v1::WatchSetpointsRequest* request) override {
    return new SetpointWriter(board_, Watched(*request, CallerIdentity(*context)));
  }

 private:
  absl::StatusOr<std::vector<std::string>> Watched(const v1::WatchSetpointsRequest& request,
                                                   const Identity& caller) const {
    const bool is_operator = caller.MayActAs(Role::kOperator);
    const auto forbidden = [&](const std::string& agent) {
      return !is_operator && !caller.MaySpeakFor(agent);
    };
    std::vector<std::string> agents(request.agents().begin(), request.agents().end());
    if (agents.empty()) {
      agents = agents_;
      std::erase_if(agents, forbidden);
    }
    if (agents.empty() || std::ranges::any_of(agents, forbidden)) {
      return absl::PermissionDeniedError(
          "watching an agent needs the operator's certificate, or that agent's own");
    }
    for (const std::string& agent : agents) {
      if (hosted_.contains(agent)) continue;
      return absl::NotFoundError(absl::StrCat("the process hosts no agent ", Quoted(agent)));
    }
    if (board_.watchers() >= kMaxWatchers) {
      return absl::ResourceExhaustedError("the process has too many watchers");
    }
    return agents;
  }

  const std::vector<std::string> agents_;
  const std::set<std::string> hosted_;
  Inbound& inbound_;
  SetpointBoard& board_;
};

}  // namespace

std::shared_ptr<grpc::Service> MakeAgentService(std::vector<std::string> agents, Inbound& inbound,
                                                SetpointBoard& board) {
  return std::make_shared<AgentService>(std::move(agents), inbound, board);
}

}  // namespace evenkeel
