#include "coordinator/service/coordinator_service.h"

#include "core/status_macros.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "net/channel.h"

namespace evenkeel {
namespace {

template <typename Action>
grpc::Status ForOperator(const grpc::ServerContext& context, const Action& action) {
  if (CallerIdentity(context).MayActAs(Role::kOperator)) return ToGrpc(action());
  return {grpc::StatusCode::PERMISSION_DENIED, "this call needs the operator's certificate"};
}

// The operator's calls are synchronous, since they wait for the loop and a reaction must not.
class CoordinatorService
    : public v1::CoordinatorService::WithCallbackMethod_Attend<v1::CoordinatorService::Service> {
 public:
  CoordinatorService(CoordinatorNode& node, Inbound& inbound) : node_(node), inbound_(inbound) {}

  using WithCallbackMethod_Attend::Attend;
  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Attend(
      grpc::CallbackServerContext* context) override {
    return inbound_.Accept(*context);
  }

  grpc::Status GetStatus(grpc::ServerContext* context, const v1::StatusRequest* /*request*/,
                         v1::ClusterStatus* response) override {
    return ForOperator(*context, [&]() -> absl::Status {
      EK_ASSIGN_OR_RETURN(*response, node_.GetStatus());
      return absl::OkStatus();
    });
  }

  grpc::Status Release(grpc::ServerContext* context, const v1::ReleaseRequest* request,
                       v1::ReleaseResponse* response) override {
    return ForOperator(*context, [&]() -> absl::Status {
      EK_ASSIGN_OR_RETURN(*response, node_.Release(*request));
      return absl::OkStatus();
    });
  }

  grpc::Status Pause(grpc::ServerContext* context, const v1::PauseRequest* request,
                     v1::PauseResponse* /*response*/) override {
    return ForOperator(*context, [&] { return node_.Pause(request->paused()); });
  }

 private:
  CoordinatorNode& node_;
  Inbound& inbound_;
};

}  // namespace

std::shared_ptr<grpc::Service> MakeCoordinatorService(CoordinatorNode& node, Inbound& inbound) {
  return std::make_shared<CoordinatorService>(node, inbound);
}

}  // namespace evenkeel
