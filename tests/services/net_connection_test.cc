#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "gmock/gmock.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/channel.h"
#include "grpcpp/impl/codegen/client_unary_call.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/impl/codegen/service_type.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/method_handler.h"
#include "gtest/gtest.h"
#include "runtime/net/certificates.h"
#include "runtime/net/channel.h"
#include "runtime/net/server.h"
#include "runtime/net/transport.h"

namespace evenkeel::net {
namespace {

using ::google::protobuf::BoolValue;
using ::google::protobuf::StringValue;
using ::grpc::internal::RpcMethod;
using ::testing::HasSubstr;

constexpr char kMethod[] = "/test.Doorman/MaySpeakFor";

// Answers whether the caller may speak for a name.
class NameCheckService : public grpc::Service {
 public:
  NameCheckService() {
    AddMethod(new grpc::internal::RpcServiceMethod(
        kMethod, RpcMethod::NORMAL_RPC,
        new grpc::internal::RpcMethodHandler<NameCheckService, StringValue, BoolValue>(
            [](NameCheckService* self, grpc::ServerContext* context, const StringValue* name,
               BoolValue* answer) {
              ++self->calls;
              answer->set_value(CallerIdentity(*context).MaySpeakFor(name->value()));
              return grpc::Status::OK;
            },
            this)));
  }

  std::atomic<int> calls = 0;
};

class Connection : public testing::Test {
 public:
  Security As(Role role, const std::vector<std::string>& agents = {}) const {
    return {.tls = *Issue(authority, role, agents)};
  }

  void Serve(const Security& security) {
    server = *Server::Start({"127.0.0.1", 0}, security, {&doorman});
  }

  absl::StatusOr<bool> Ask(const Security& caller, const Claim& demand, const std::string& name) {
    grpc::ClientContext context;
    context.set_deadline(absl::ToChronoTime(absl::Now() + absl::Seconds(30)));
    StringValue request;
    request.set_value(name);
    BoolValue answer;
    const auto channel = MakeChannel(server->address(), caller, demand);
    const grpc::Status status = grpc::internal::BlockingUnaryCall(
        channel.get(), RpcMethod(kMethod, RpcMethod::NORMAL_RPC), &context, request, &answer);
    if (!status.ok()) return FromGrpc(status);
    seen = ServerIdentity(context);
    return answer.value();
  }

  Authority authority = *MakeAuthority();
  NameCheckService doorman;
  std::unique_ptr<Server> server;
  Identity seen;
};

TEST_F(Connection, AllowsEverythingWithoutTls) {
  Serve({});
  EXPECT_EQ(Ask({}, Claim::Coordinator(), "anyone"), absl::StatusOr<bool>(true));
  EXPECT_TRUE(seen.MaySpeakFor("anyone"));
}

TEST_F(Connection, TellsEachEndWhoTheOtherIs) {
  Serve(As(Role::kAgent, {"a", "b"}));
  const Security caller = As(Role::kAgent, {"Süd"});
  EXPECT_EQ(Ask(caller, Claim::Agent("a"), "Süd"), absl::StatusOr<bool>(true));
  EXPECT_EQ(Ask(caller, Claim::Agent("b"), "a"), absl::StatusOr<bool>(false));
  EXPECT_TRUE(seen.MaySpeakFor("a"));
  EXPECT_FALSE(seen.MaySpeakFor("Süd"));
}

TEST_F(Connection, CarriesTheLargestCertificates) {
  std::vector<std::string> names(kMaxAgentsPerCertificate);
  for (int i = 0; i < names.size(); ++i) names[i] = std::to_string(i);
  Serve(As(Role::kAgent, names));
  EXPECT_EQ(Ask(As(Role::kAgent, names), Claim::Agent(names.back()), names.back()),
            absl::StatusOr<bool>(true));
}

TEST_F(Connection, SendsNothingToTheWrongServer) {
  Serve(As(Role::kAgent, {"coordinator"}));
  for (const Claim& demand : {Claim::Coordinator(), Claim::Agent("other")}) {
    EXPECT_TRUE(absl::IsUnavailable(Ask(As(Role::kOperator), demand, "x").status()));
  }
  EXPECT_EQ(doorman.calls, 0);
}

TEST_F(Connection, AdmitsMembersOnly) {
  Serve(As(Role::kCoordinator));
  Security foreign{.tls = *Issue(*MakeAuthority(), Role::kOperator)};
  foreign.tls->authority = authority.certificate;
  EXPECT_FALSE(Ask(foreign, Claim::Coordinator(), "x").ok());
  EXPECT_FALSE(Ask({}, Claim::Coordinator(), "x").ok());
  EXPECT_EQ(doorman.calls, 0);
  EXPECT_TRUE(Ask(As(Role::kOperator), Claim::Coordinator(), "x").ok());
}

TEST_F(Connection, BoundsMessages) {
  Serve({});
  EXPECT_TRUE(Ask({}, Claim::Member(), std::string(kMaxMessageBytes - 16, 'x')).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(
      Ask({}, Claim::Member(), std::string(kMaxMessageBytes, 'x')).status()));
}

TEST_F(Connection, KeepsAnIdleLinkUp) {
  Serve({});
  const auto channel = MakeChannel(server->address(), {}, Claim::Member());
  const auto after = [](int seconds) {
    return absl::ToChronoTime(absl::Now() + absl::Seconds(seconds));
  };
  ASSERT_TRUE(channel->WaitForConnected(after(30)));
  // By default the third idle ping would be one too many.
  EXPECT_FALSE(channel->WaitForStateChange(GRPC_CHANNEL_READY, after(5)));
}

TEST_F(Connection, ReportsHealth) {
  Serve(As(Role::kCoordinator));
  const auto check = [&] {
    return CheckHealth(server->address(), As(Role::kOperator), absl::Seconds(30));
  };
  EXPECT_EQ(check(), absl::OkStatus());
  server->SetServing(false);
  EXPECT_THAT(check().ToString(), HasSubstr("is not serving"));
  server->Shutdown();
  EXPECT_THAT(check().ToString(), HasSubstr("no answer"));
}

TEST_F(Connection, DoesNotShareAPort) {
  Serve({});
  for (const char* host : {"127.0.0.1", "localhost"}) {
    EXPECT_THAT(Server::Start({host, server->address().port}, {}, {}).status().ToString(),
                HasSubstr("the port is in use"));
  }
}

TEST_F(Connection, ListensBeyondLoopbackOnlyWhenToldTo) {
  const absl::Status status = Server::Start({"0.0.0.0", 0}, {}, {}).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status));
  EXPECT_THAT(status.ToString(), HasSubstr("--insecure"));
  EXPECT_TRUE(Server::Start({"0.0.0.0", 0}, As(Role::kCoordinator), {}).ok());
}

}  // namespace
}  // namespace evenkeel::net
