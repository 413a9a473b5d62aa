#include "tests/services/probe.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "agent/service/agent_service.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/create_channel.h"
#include "runtime/net/channel.h"
#include "solver/base/check.h"

namespace evenkeel::net {

constexpr std::chrono::seconds kPatience(30);

bool Eventually(const std::function<bool()>& condition) {
  for (const runtime::Time deadline = Uptime() + kPatience; Uptime() < deadline;) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return false;
}

void Transcript::Add(const std::string& line) {
  const std::lock_guard lock(mutex_);
  lines_.push_back(line);
}

std::vector<std::string> Transcript::lines() const {
  const std::lock_guard lock(mutex_);
  return lines_;
}

bool Transcript::Has(const std::string& part) const {
  return std::ranges::any_of(lines(),
                             [&](const auto& line) { return absl::StrContains(line, part); });
}

v1::Envelope PeerEnvelope(const std::string& from, const std::string& to, uint64_t session) {
  v1::Envelope envelope;
  envelope.set_from(from);
  envelope.set_to(to);
  envelope.set_session(session);
  envelope.mutable_peer();
  return envelope;
}

v1::Batch BatchOf(const std::vector<v1::Envelope>& envelopes) {
  v1::Batch batch;
  batch.set_format(runtime::kMessageFormat);
  batch.mutable_envelopes()->Add(envelopes.begin(), envelopes.end());
  return batch;
}

class Probe::Recorder : public runtime::Machine {
 public:
  Recorder(std::string name, Transcript& events) : name_(std::move(name)), events_(events) {}

  const std::string& name() const override { return name_; }
  v1::Envelope HeaderToCoordinator() const override { return PeerEnvelope(name_, "nobody"); }
  void Receive(const v1::Envelope& envelope, runtime::Time /*now*/) override {
    events_.Add(absl::StrCat("heard ", envelope.from(), "/", envelope.session()));
  }
  void Disconnected(const std::string& from, uint64_t session, runtime::Time /*now*/) override {
    events_.Add(absl::StrCat("lost ", from, "/", session));
  }
  runtime::Time Advance(runtime::Time /*now*/, runtime::Effects& effects) override {
    effects = std::exchange(pending, {});
    return runtime::kNever;
  }

  runtime::Effects pending;

 private:
  const std::string name_;
  Transcript& events_;
};

Probe::Probe(const ProbeOptions& options)
    : ServiceNode(Traffic::kPeerMessages,
                  [this](const runtime::LogLine& line) { logged.Add(line.text); }),
      outbound_(options.coordinator, options.security, loop(), log(), options.disuse),
      recorder_(new Recorder(options.name, events)) {
  std::vector<std::unique_ptr<runtime::Machine>> machines;
  machines.emplace_back(recorder_);
  EK_CHECK(Listen(options.listen, options.security,
                  agent::MakeAgentService({options.name}, inbound(), broker_))
               .ok());
  Run(std::move(machines), *this, [this](runtime::Time now) { return outbound_.Maintain(now); });
}

Probe::~Probe() { Stop(); }

absl::Status Probe::Emit(runtime::Effects effects) {
  return loop().Call([&](runtime::Time /*now*/) {
    recorder_->pending = std::move(effects);
    host().Touch(recorder_->name());
  });
}

void Probe::Tell(const Address& address, v1::Envelope envelope) {
  EK_CHECK(Emit({.sends = {{address.ToString(), std::move(envelope)}}}).ok());
}

size_t Probe::links() {
  size_t count = 0;
  EK_CHECK(loop().Call([&](runtime::Time /*now*/) { count = outbound_.links(); }).ok());
  return count;
}

absl::Status Probe::Commit(std::span<const runtime::Record> /*writes*/) {
  return {store_error, "planted"};
}

struct RawStream::Call {
  std::shared_ptr<grpc::Channel> channel;
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReaderWriter<grpc::ByteBuffer, v1::Batch>> stream;
};

RawStream::RawStream(const Address& address, const Security& security, Method method)
    : call_(std::make_unique<Call>()) {
  // The product's own channels refuse to send an oversize message.
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  call_->channel = security.tls
                       ? MakeChannel(address, security, Claim::Member())
                       : grpc::CreateCustomChannel(address.ToString(),
                                                   grpc::InsecureChannelCredentials(), arguments);
  call_->context.set_deadline(std::chrono::system_clock::now() + kPatience);
  const grpc::internal::RpcMethod rpc(method == Method::kExchange
                                          ? "/evenkeel.v1.AgentService/Exchange"
                                          : "/evenkeel.v1.CoordinatorService/Attend",
                                      grpc::internal::RpcMethod::BIDI_STREAMING);
  call_->stream.reset(
      grpc::internal::ClientReaderWriterFactory<grpc::ByteBuffer, v1::Batch>::Create(
          call_->channel.get(), rpc, &call_->context));
  v1::Batch greeting;
  Read(greeting);
}

RawStream::~RawStream() { call_->context.TryCancel(); }

void RawStream::WriteBytes(const std::string& bytes) {
  const grpc::Slice slice(bytes);
  call_->stream->Write(grpc::ByteBuffer(&slice, 1));
}

bool RawStream::Read(v1::Batch& batch) { return call_->stream->Read(&batch); }

absl::Status RawStream::Finish() {
  call_->stream->WritesDone();
  return AwaitEnd();
}

absl::Status RawStream::AwaitEnd() {
  for (v1::Batch batch; Read(batch);) batch.Clear();
  return FromGrpc(call_->stream->Finish());
}

std::shared_ptr<grpc::Service> MakeGreeter(const v1::Batch& greeting, Transcript& transcript) {
  struct Greeter : v1::AgentService::Service {
    grpc::Status Exchange(grpc::ServerContext* /*context*/,
                          grpc::ServerReaderWriter<v1::Batch, v1::Batch>* stream) override {
      stream->Write(first);
      for (v1::Batch batch; stream->Read(&batch);) heard->Add("heard");
      return grpc::Status::OK;
    }

    v1::Batch first;
    Transcript* heard = nullptr;
  };
  auto greeter = std::make_shared<Greeter>();
  greeter->first = greeting;
  greeter->heard = &transcript;
  return greeter;
}

}  // namespace evenkeel::net
