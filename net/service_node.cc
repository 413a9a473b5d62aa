#include "net/service_node.h"

#include "core/status_macros.h"

namespace evenkeel {

absl::Status ServiceNode::Listen(const Address& address, const Security& security,
                                 std::shared_ptr<grpc::Service> service) {
  service_ = std::move(service);
  EK_ASSIGN_OR_RETURN(server_, Server::Start(address, security, {service_.get()}));
  return absl::OkStatus();
}

void ServiceNode::Run(std::vector<std::unique_ptr<Machine>> machines, Store& store,
                      std::function<Time(Time)> tend) {
  host_ = std::make_unique<Host>(std::move(machines), store, *this);
  log_.Write(Level::kInfo, kListeningOn + address().ToString());
  loop_.Start(*host_, {.tend = std::move(tend),
                       .on_health = [this](bool healthy) { server_->SetServing(healthy); }});
}

void ServiceNode::Stop() {
  // First, since the server waits for calls that wait for the loop.
  loop_.Stop();
  if (server_) server_->Shutdown();
}

}  // namespace evenkeel
