#include "coordinator/service/setpoint_relay.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/channel.h"
#include "runtime/net/channel.h"
#include "runtime/net/system.h"

namespace evenkeel::coordinator {
namespace {

// The streams stay open for this long after the last read, so that a caller who polls finds them
// open.
constexpr runtime::Duration kRelayLinger = std::chrono::minutes(1);
constexpr runtime::Duration kRelayStartUp = std::chrono::seconds(2);
constexpr runtime::Duration kRelayPoll = std::chrono::milliseconds(5);
constexpr runtime::Duration kRelayRetry = std::chrono::milliseconds(500);

// The setpoint with its durations reduced by the time that it has waited here.
v1::Setpoint Aged(v1::Setpoint setpoint, runtime::Duration age) {
  if (setpoint.has_valid_for()) {
    setpoint.set_valid_for(std::max(0.0, setpoint.valid_for() - runtime::ToSeconds(age)));
  }
  if (setpoint.has_next_period_in()) {
    setpoint.set_next_period_in(setpoint.next_period_in() - runtime::ToSeconds(age));
  }
  return setpoint;
}

}  // namespace

// One call of RelaySetpoints. It takes only the setpoints of agents that the coordinator knows at
// that address, and that the process's certificate names.
class SetpointRelay::AgentStream final : public grpc::ClientReadReactor<v1::Setpoint> {
 public:
  AgentStream(const net::Address& process, std::set<std::string> agents, SetpointRelay& relay)
      : agents_(std::move(agents)),
        broker_(relay.broker_),
        stub_(v1::AgentService::NewStub(
            net::MakeChannel(process, relay.security_, net::Claim::Of(net::Role::kAgent)))) {
    stub_->async()->RelaySetpoints(&context_, &request_, this);
    StartRead(&setpoint_);
    StartCall();
  }

  ~AgentStream() override {
    Close();
    std::unique_lock lock(mutex_);
    on_end_.wait(lock, [&] { return ended_; });
  }

  const std::set<std::string>& agents() const { return agents_; }
  runtime::Time opened_at() const { return opened_at_; }
  bool ended() const {
    const std::lock_guard lock(mutex_);
    return ended_;
  }

  // Cancels the call. Nothing is posted to the broker after this returns.
  void Close() {
    context_.TryCancel();
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }

  void OnReadDone(bool ok) override {
    if (!ok) return;
    {
      const std::lock_guard lock(mutex_);
      if (!process_) process_ = net::ServerIdentity(context_);
      const std::string& agent = setpoint_.agent();
      if (!closed_ && agents_.contains(agent) && process_->MaySpeakFor(agent)) {
        broker_.Post(agent, [setpoint = setpoint_, came = net::Uptime()] {
          return Aged(setpoint, net::Uptime() - came);
        });
      }
    }
    StartRead(&setpoint_);
  }

  void OnDone(const grpc::Status& /*status*/) override {
    const std::lock_guard lock(mutex_);
    ended_ = true;
    on_end_.notify_all();
  }

 private:
  const std::set<std::string> agents_;
  const runtime::Time opened_at_ = net::Uptime();
  net::Broker<v1::Setpoint>& broker_;
  const std::unique_ptr<v1::AgentService::Stub> stub_;
  grpc::ClientContext context_;
  const v1::RelayRequest request_;
  v1::Setpoint setpoint_;

  mutable std::mutex mutex_;
  std::condition_variable on_end_;
  std::optional<net::Identity> process_;  // Guarded by mutex_.
  bool closed_ = false;                   // Guarded by mutex_.
  bool ended_ = false;                    // Guarded by mutex_.
};

SetpointRelay::SetpointRelay(net::Security security, const std::function<void()>& wake)
    : security_(std::move(security)), wake_(wake), broker_(wake) {}

SetpointRelay::~SetpointRelay() = default;

bool SetpointRelay::Wanted(runtime::Time now) {
  if (broker_.watchers() > 0) read_at_ = now;
  return now < read_at_.load() + kRelayLinger;
}

void SetpointRelay::Follow(const v1::ClusterStatus& status, runtime::Time now) {
  std::map<std::string, std::set<std::string>> processes;
  std::set<std::string> members;
  if (Wanted(now)) {
    started_at_ = std::min(started_at_.load(), now);
    for (const v1::MemberStatus& member : status.members()) {
      processes[member.address()].insert(member.name());
      members.insert(member.name());
    }
  } else {
    started_at_ = runtime::kNever;
  }
  std::erase_if(closing_,
                [](const std::unique_ptr<AgentStream>& stream) { return stream->ended(); });
  for (auto& [address, stream] : streams_) {
    const auto process = processes.find(address);
    const bool failed = stream->ended() && now >= stream->opened_at() + kRelayRetry;
    if (!failed && process != processes.end() && process->second == stream->agents()) continue;
    stream->Close();
    closing_.push_back(std::move(stream));
  }
  std::erase_if(streams_, [](const auto& entry) { return entry.second == nullptr; });
  broker_.DropIf([&](const std::string& agent) { return !members.contains(agent); });

  for (const v1::MemberStatus& member : status.members()) {
    const auto process = processes.find(member.address());
    if (process == processes.end() || member.has_silent_for() ||
        streams_.contains(process->first)) {
      continue;
    }
    if (const absl::StatusOr<net::Address> address = net::ParseAddress(process->first);
        address.ok()) {
      streams_[process->first] = std::make_unique<AgentStream>(*address, process->second, *this);
    }
  }
}

void SetpointRelay::Await(const std::vector<std::string>& agents) {
  const runtime::Time asked = net::Uptime();
  read_at_ = asked;
  const runtime::Time deadline = std::min(started_at_.load(), asked) + kRelayStartUp;
  if (asked >= deadline) return;
  wake_();
  while (net::Uptime() < deadline && broker_.Newest(agents).size() < agents.size()) {
    std::this_thread::sleep_for(kRelayPoll);
  }
}

}  // namespace evenkeel::coordinator
