// A node with real streams around a machine that only records, and a client that sends anything.

#ifndef EVENKEEL_TESTS_SERVICES_PROBE_H_
#define EVENKEEL_TESTS_SERVICES_PROBE_H_

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "agent/service/setpoint_broker.h"
#include "runtime/net/outbound.h"
#include "runtime/net/service_node.h"

namespace evenkeel::net {

// False if it does not come true within a generous time.
bool Eventually(const std::function<bool()>& condition);

// Lines that any thread may add.
class Transcript {
 public:
  void Add(const std::string& line);
  std::vector<std::string> lines() const;
  bool Has(const std::string& part) const;
  bool Await(const std::string& part) const {
    return Eventually([&] { return Has(part); });
  }
  LogSink Sink() {
    return [this](const runtime::LogLine& line) { Add(line.text); };
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> lines_;
};

v1::Envelope PeerEnvelope(const std::string& from, const std::string& to, uint64_t session = 1);
v1::Batch BatchOf(const std::vector<v1::Envelope>& envelopes);

struct ProbeOptions {
  std::string name;
  Security security;
  Address listen = {.host = "127.0.0.1"};
  Address coordinator;
  runtime::Duration disuse = std::chrono::minutes(1);
};

class Probe : public ServiceNode, runtime::Store {
 public:
  explicit Probe(const ProbeOptions& options);
  ~Probe() override;

  // Has the machine hand these effects to its host. Returns as HostLoop::Call does.
  absl::Status Emit(runtime::Effects effects);
  void Tell(const Address& address, v1::Envelope envelope);
  size_t links();

  // "heard <from>/<session>" and "lost <from>/<session>".
  Transcript events;
  Transcript logged;
  std::atomic<absl::StatusCode> store_error = absl::StatusCode::kOk;

 private:
  class Recorder;

  absl::Status Commit(std::span<const runtime::Record> writes) override;
  absl::Status AddMetrics(Metrics& /*metrics*/) override { return absl::OkStatus(); }
  void Publish(const runtime::Publication& publication) override { broker_.Publish(publication); }
  void Send(std::vector<runtime::Outgoing>& sends) override { outbound_.Send(sends, Uptime()); }

  agent::SetpointBroker broker_;
  Outbound outbound_;
  Recorder* recorder_;
};

class RawStream {
 public:
  enum class Method { kExchange, kAttend };

  // Waits for the server's greeting, or its refusal.
  RawStream(const Address& address, const Security& security, Method method = Method::kExchange);
  ~RawStream();

  void Write(const v1::Batch& batch) { WriteBytes(batch.SerializeAsString()); }
  void WriteBytes(const std::string& bytes);
  bool Read(v1::Batch& batch);
  // Ends the client's half, and returns the server's verdict.
  absl::Status Finish();
  // Waits for the server to end the stream.
  absl::Status AwaitEnd();

 private:
  struct Call;
  std::unique_ptr<Call> call_;
};

// Greets each Exchange with `greeting`, and notes "heard" for each batch.
std::shared_ptr<grpc::Service> MakeGreeter(const v1::Batch& greeting, Transcript& transcript);

}  // namespace evenkeel::net

#endif  // EVENKEEL_TESTS_SERVICES_PROBE_H_
