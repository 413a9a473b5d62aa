#include "runtime/net/service_node.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {

absl::Status ServiceNode::Listen(const Address& address, const Security& security,
                                 std::shared_ptr<grpc::Service> service) {
  service_ = std::move(service);
  EK_ASSIGN_OR_RETURN(server_, Server::Start(address, security, {service_.get()}));
  return absl::OkStatus();
}

absl::Status ServiceNode::ListenHttp(const Address& address, const Security& security,
                                     std::vector<HttpRoute> routes) {
  const auto health = [this](const HttpRequest& /*request*/) -> absl::StatusOr<HttpAnswer> {
    if (!loop_.Call([](runtime::Time /*now*/) {}).ok())
      return absl::UnavailableError("not serving");
    return HttpAnswer{.body = "{\"status\": \"serving\"}\n"};
  };
  routes.push_back({HttpMethod::kGet, "/v1/health", health});
  routes.push_back({HttpMethod::kGet, "/metrics", std::bind_front(&ServiceNode::Scrape, this)});
  EK_ASSIGN_OR_RETURN(http_, HttpServer::Start(address, security, std::move(routes)));
  log_.Write(runtime::Level::kInfo, kServingHttpOn + http_->address().ToString());
  return absl::OkStatus();
}

absl::StatusOr<HttpAnswer> ServiceNode::Scrape(const HttpRequest& request) {
  EK_RETURN_IF_ERROR(CheckOperator(request.caller));
  Metrics metrics;
  // This comes first because it waits for the loop, and `metered_` is sure to exist only once the
  // loop runs.
  EK_RETURN_IF_ERROR(AddMetrics(metrics));
  metered_->AddTo(metrics);
  for (const runtime::Level level : {runtime::Level::kWarning, runtime::Level::kError}) {
    metrics.Add("evenkeel_log_lines_total", "Warnings and errors logged.", log_.Lines(level),
                {{"level", LevelName(level)}});
  }
  metrics.Add("evenkeel_build_info", "Always 1.", 1, {{"version", EVENKEEL_VERSION}});
  metrics.AddProcess();
  return HttpAnswer{.content_type = kMetricsType, .body = metrics.Text()};
}

void ServiceNode::Run(std::vector<std::unique_ptr<runtime::Machine>> machines,
                      runtime::Store& store,
                      std::function<runtime::Time(runtime::Time)> after_run) {
  metered_ = std::make_unique<MeteredStore>(store);
  host_ = std::make_unique<runtime::Host>(std::move(machines), *metered_, *this);
  log_.Write(runtime::Level::kInfo, kListeningOn + address().ToString());
  loop_.Start(*host_, {.after_run = std::move(after_run),
                       .on_health = [this](bool healthy) { server_->SetServing(healthy); }});
}

void ServiceNode::Stop() {
  // The loop stops first, since the servers wait for calls that may be waiting for the loop.
  loop_.Stop();
  http_.reset();
  if (server_) server_->Shutdown();
}

std::string ServiceNode::StoreTrouble(const std::string& name, const absl::Status& store) {
  return absl::StrCat(name == runtime::kCoordinator ? "the coordinator" : AgentLabel(name),
                      " cannot write its store: ", store.message());
}

absl::Status ServiceNode::Change(const std::string& name, const std::string& what,
                                 const std::string& refusal,
                                 const std::function<absl::Status(runtime::Time now)>& change) {
  std::optional<absl::Status> answer;
  absl::Status store = loop_.Call([&](runtime::Time now) {
    // While its store fails the host drops all messages, so its machines are out of date.
    if (!host_->store_status().ok()) {
      answer = absl::FailedPreconditionError(
          absl::StrCat(refusal, ", since ", StoreTrouble(name, host_->store_status())));
      return;
    }
    answer = change(now);
    host_->Touch(name);
  });
  if (!answer) return store;
  if (!answer->ok() || store.ok()) return *std::move(answer);
  return absl::AbortedError(absl::StrCat(StoreTrouble(name, store), "; ", what,
                                         " takes effect if a write succeeds before it restarts"));
}

absl::StatusOr<v1::UpdateResponse> ServiceNode::TakeUpdate(
    const std::string& name,
    const std::function<absl::StatusOr<v1::UpdateResponse>(runtime::Time now)>& update) {
  absl::StatusOr<v1::UpdateResponse> answer;
  EK_RETURN_IF_ERROR(Change(name, "the update", "nothing was changed", [&](runtime::Time now) {
    answer = update(now);
    return answer.status();
  }));
  return answer;
}

}  // namespace evenkeel::net
