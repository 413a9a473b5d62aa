#include "runtime/net/outbound.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/channel.h"
#include "runtime/net/channel.h"
#include "runtime/net/stream.h"

namespace evenkeel::net {
namespace {

constexpr runtime::Duration kShortestPause = std::chrono::milliseconds(20);
constexpr runtime::Duration kLongestPause = std::chrono::milliseconds(250);
// How long to wait for the greeting of a server that accepts the connection and then says nothing.
constexpr double kGreetingSeconds = 5;
// How long a link must be down before that is logged. A party that is merely starting or restarting
// is not worth a warning.
constexpr runtime::Duration kQuietOutage = std::chrono::seconds(3);

}  // namespace

// One attempt at a stream. Envelopes can be queued on it before it is dialled.
class Outbound::Call : public Stream<grpc::ClientBidiReactor<v1::Batch, v1::Batch>> {
 public:
  Call(HostLoop& loop, SharedLog& log, bool to_coordinator)
      : Stream(loop, log), to_coordinator_(to_coordinator) {}

  ~Call() override {
    if (!dialled()) return;
    Cancel();
    done_future_.wait();
  }

  // Each call has a new channel, since an old one would still back off from its earlier failures.
  void Dial(const Address& address, const Security& security) {
    channel_ = MakeChannel(address, security,
                           Claim::Of(to_coordinator_ ? Role::kCoordinator : Role::kAgent));
    if (to_coordinator_) {
      coordinator_ = v1::CoordinatorService::NewStub(channel_);
      coordinator_->async()->Attend(&context_, this);
    } else {
      agents_ = v1::AgentService::NewStub(channel_);
      agents_->async()->Exchange(&context_, this);
    }
    // gRPC requires a hold because writes start from the loop's thread, outside any callback.
    AddHold();
    Read();
    StartCall();
  }

  void Cancel() { context_.TryCancel(); }

  void OnReadDone(bool ok) override {
    if (ok) outcome_ = greeted_ ? Accept() : AcceptGreeting();
    if (ok && outcome_.ok()) return Read();
    Close();
    if (ok) Cancel();
    RemoveHold();
  }

  void OnDone(const grpc::Status& status) override {
    outcome_.Update(FromGrpc(status));
    // The loop may destroy this object as soon as the promise is set, and the process may then end.
    // So the promise moves to the stack, and is set last.
    std::promise<void> done = std::move(done_);
    ended_ = true;
    loop().Wake();
    done.set_value();
  }

  bool dialled() const { return channel_ != nullptr; }
  bool greeted() const { return greeted_; }
  bool ended() const { return ended_; }
  // Why the call ended. Read it only once ended() is true.
  const absl::Status& outcome() const { return outcome_; }

 private:
  absl::Status AcceptGreeting() {
    StreamAuthoriser authoriser(ServerIdentity(context_),
                                to_coordinator_ ? Traffic::kDirectives : Traffic::kNone);
    EK_RETURN_IF_ERROR(authoriser.Check(incoming()));
    Open(std::move(authoriser), /*greet=*/false);
    greeted_ = true;
    return absl::OkStatus();
  }

  const bool to_coordinator_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<v1::CoordinatorService::Stub> coordinator_;
  std::unique_ptr<v1::AgentService::Stub> agents_;
  grpc::ClientContext context_;
  absl::Status outcome_;
  std::atomic<bool> greeted_ = false;
  std::atomic<bool> ended_ = false;
  std::promise<void> done_;
  std::future<void> done_future_ = done_.get_future();
};

// The state of the connection to one address, across the calls that are attempted.
struct Outbound::Link {
  Address address;
  bool to_coordinator = false;
  // Null while there is nothing to send.
  std::unique_ptr<Call> call;
  runtime::Time used_at = runtime::kLongAgo;
  // When the call was dialled or, before that, the earliest time at which it may be.
  runtime::Time dial_at = runtime::kLongAgo;
  // The back-off before the next attempt.
  runtime::Duration pause = kShortestPause;
  runtime::Time down_since = runtime::kNever;
};

Outbound::Outbound(Address coordinator, Security security, HostLoop& loop, SharedLog& log,
                   runtime::Duration idle_timeout)
    : coordinator_(std::move(coordinator)),
      security_(std::move(security)),
      loop_(loop),
      log_(log),
      idle_timeout_(idle_timeout) {}

Outbound::~Outbound() = default;

void Outbound::Send(std::vector<runtime::Outgoing>& sends, runtime::Time now) {
  std::map<std::string, std::vector<v1::Envelope>> by_address;
  for (runtime::Outgoing& send : sends) {
    // The neighbour's address is not known yet, and an empty one would select the coordinator.
    if (send.address.empty() && send.envelope.to() != runtime::kCoordinator) continue;
    by_address[send.address].push_back(std::move(send.envelope));
  }
  for (auto& [address, envelopes] : by_address) {
    Link* link = FindOrAdd(address);
    if (link == nullptr) continue;
    Reap(*link, now);
    if (!link->call) link->call = std::make_unique<Call>(loop_, log_, link->to_coordinator);
    link->used_at = now;
    link->call->Send(envelopes);
  }
}

Outbound::Link* Outbound::FindOrAdd(const std::string& address) {
  if (const auto found = links_.find(address); found != links_.end()) return found->second.get();
  const absl::StatusOr<Address> parsed = address.empty() ? coordinator_ : ParseAddress(address);
  if (!parsed.ok()) {
    log_.WarnThrottled(absl::StrCat("cannot reach a neighbour: ", parsed.status().message()));
    return nullptr;
  }
  if (!address.empty() && links_.size() >= kMaxLinks) {
    log_.WarnThrottled(absl::StrCat("cannot keep streams to more than ", kMaxLinks, " processes"));
    return nullptr;
  }
  links_[address] = std::make_unique<Link>(Link{*parsed, address.empty()});
  return links_[address].get();
}

runtime::Time Outbound::Maintain(runtime::Time now) {
  runtime::Time wake = runtime::kNever;
  for (auto entry = links_.begin(); entry != links_.end();) {
    Link& link = *entry->second;
    wake = std::min(wake, Maintain(link, now));
    entry =
        !link.call && now >= link.used_at + idle_timeout_ ? links_.erase(entry) : std::next(entry);
  }
  return wake;
}

runtime::Time Outbound::Maintain(Link& link, runtime::Time now) {
  Reap(link, now);
  runtime::Time close_at = link.used_at + idle_timeout_;
  if (!link.call) return close_at;
  if (!link.call->dialled()) {
    if (now < link.dial_at) return link.dial_at;
    link.dial_at = now;
    link.call->Dial(link.address, security_);
  }
  const runtime::Duration greeting = runtime::FromSeconds(kGreetingSeconds * security_.patience);
  if (!link.call->greeted()) close_at = std::min(close_at, link.dial_at + greeting);
  if (now < close_at) return close_at;
  // No timer is needed, since the end of the call wakes the loop.
  link.call->Cancel();
  return runtime::kNever;
}

void Outbound::Reap(Link& link, runtime::Time now) {
  if (!link.call || !link.call->ended()) return;
  const std::unique_ptr<Call> call = std::move(link.call);
  const absl::Status& outcome = call->outcome();
  const bool refused =
      !outcome.ok() && !absl::IsUnavailable(outcome) && !absl::IsCancelled(outcome);
  if (call->greeted() && !refused) {
    link.pause = kShortestPause;
    link.down_since = runtime::kNever;
  }
  link.down_since = std::min(link.down_since, now);
  // The pause counts from when the attempt began, so a slow failure is retried at once.
  link.dial_at += link.pause;
  link.pause = std::min(2 * link.pause, kLongestPause);
  if (refused || now - link.down_since >= kQuietOutage) {
    log_.WarnThrottled(absl::StrCat("no stream to ",
                                    link.to_coordinator ? "the coordinator" : "agents", " at ",
                                    link.address.ToString(), ": ", outcome.message()));
  }
}

}  // namespace evenkeel::net
