#include "coordinator/service/coordinator_service.h"

#include "coordinator/service/coordinator_calls.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "runtime/net/grpc_calls.h"

namespace evenkeel::coordinator {
namespace {

using Generated = v1::CoordinatorService;

class CoordinatorService
    : public net::DeviceService<
          Generated::WithCallbackMethod_Attend<Generated::WithCallbackMethod_WatchStatus<
              Generated::WithCallbackMethod_WatchSetpoints<Generated::Service>>>> {
 public:
  CoordinatorService(CoordinatorNode& node, net::Inbound& inbound)
      : DeviceService(CoordinatorDeviceCalls(node)), operator_(node), inbound_(inbound) {}

  using DeviceService::Attend;
  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Attend(
      grpc::CallbackServerContext* context) override {
    return inbound_.Accept(*context);
  }

  using DeviceService::WatchStatus;
  grpc::ServerWriteReactor<v1::ClusterStatus>* WatchStatus(
      grpc::CallbackServerContext* context, const v1::StatusRequest* request) override {
    return new net::WatchReactor<v1::ClusterStatus>(
        operator_.WatchStatus(net::CallerIdentity(*context), *request));
  }

  grpc::Status GetStatus(grpc::ServerContext* context, const v1::StatusRequest* request,
                         v1::ClusterStatus* response) override {
    return net::Respond(*context, operator_.GetStatus(net::CallerIdentity(*context), *request),
                        response);
  }

  grpc::Status Release(grpc::ServerContext* context, const v1::ReleaseRequest* request,
                       v1::ReleaseResponse* response) override {
    return net::Respond(*context, operator_.Release(net::CallerIdentity(*context), *request),
                        response);
  }

  grpc::Status Pause(grpc::ServerContext* context, const v1::PauseRequest* request,
                     v1::PauseResponse* response) override {
    return net::Respond(*context, operator_.Pause(net::CallerIdentity(*context), *request),
                        response);
  }

 private:
  const OperatorCalls operator_;
  net::Inbound& inbound_;
};

}  // namespace

std::shared_ptr<grpc::Service> MakeCoordinatorService(CoordinatorNode& node,
                                                      net::Inbound& inbound) {
  return std::make_shared<CoordinatorService>(node, inbound);
}

}  // namespace evenkeel::coordinator
