#include <memory>

#include "coordinator/service/coordinator_node.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "problems/read_input.h"
#include "runtime/net/certificates.h"
#include "runtime/net/operator_client.h"
#include "tests/scratch.h"
#include "tests/services/probe.h"

namespace evenkeel::net {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class AuthorisationTest : public testing::Test {
 protected:
  Security As(Role role, const std::vector<std::string>& agents = {}) const {
    return {.tls = Issue(authority_, role, agents).value()};
  }
  Security AsAgent(const std::string& name) const { return As(Role::kAgent, {name}); }

  static absl::Status Offer(const ServiceNode& node, const Security& security,
                            const v1::Envelope& envelope,
                            RawStream::Method method = RawStream::Method::kExchange) {
    RawStream stream(node.address(), security, method);
    stream.Write(BatchOf({envelope}));
    return stream.Finish();
  }

  static v1::Envelope Directive(const std::string& from, const std::string& to) {
    v1::Envelope envelope = PeerEnvelope(from, to);
    envelope.mutable_directive()->set_refusal("go away");
    return envelope;
  }

  std::unique_ptr<coordinator::CoordinatorNode> StartCoordinator() {
    const problems::Input roster =
        problems::ParseScenario("{total: 1, agents: [{name: a}, {name: b}]}", "roster",
                                problems::Reading::kRoster)
            .value();
    return coordinator::CoordinatorNode::Start(
               roster, {.state = scratch_.path(), .security = As(Role::kCoordinator)})
        .value();
  }

  const Authority authority_ = MakeAuthority().value();
  Scratch scratch_;
  Probe b_{{"b", AsAgent("b")}};
};

TEST_F(AuthorisationTest, AnAgentSpeaksOnlyForTheNamesOfItsCertificate) {
  const Security both = As(Role::kAgent, {"a", "c"});
  EXPECT_TRUE(absl::IsPermissionDenied(Offer(b_, both, PeerEnvelope("d", "b"))));
  EXPECT_TRUE(b_.logged.Has("does not hold the name \"d\""));
  EXPECT_TRUE(Offer(b_, both, PeerEnvelope("c", "b")).ok());
  ASSERT_TRUE(b_.events.Await("lost c"));
  EXPECT_THAT(b_.events.lines(), ElementsAre("heard c/1", "lost c/1"));
}

TEST_F(AuthorisationTest, NoInboundStreamCarriesTheCoordinatorsWords) {
  for (const Security& security : {AsAgent("a"), As(Role::kCoordinator), As(Role::kOperator)}) {
    for (const v1::Envelope& envelope :
         {Directive("", "b"), Directive("a", "b"), PeerEnvelope("", "b")}) {
      EXPECT_TRUE(absl::IsPermissionDenied(Offer(b_, security, envelope)));
    }
  }
  EXPECT_TRUE(absl::IsPermissionDenied(Offer(b_, As(Role::kOperator), PeerEnvelope("a", "b"))));
  ASSERT_TRUE(b_.Emit({}).ok());
  EXPECT_THAT(b_.events.lines(), IsEmpty());
}

TEST_F(AuthorisationTest, ANeighbourCannotSendDirectivesBack) {
  Transcript heard;
  const auto service = MakeGreeter(BatchOf({Directive("", "b")}), heard);
  const auto server = Server::Start({.host = "127.0.0.1"}, AsAgent("a"), {service.get()});
  b_.Tell((*server)->address(), PeerEnvelope("b", "a"));
  EXPECT_TRUE(b_.logged.Await("does not belong on this stream"));
  EXPECT_THAT(b_.events.lines(), IsEmpty());
}

TEST_F(AuthorisationTest, StrangersAreNotLetIn) {
  Security stranger = {.tls = Issue(MakeAuthority().value(), Role::kAgent, {"a"}).value()};
  stranger.tls->authority = authority_.certificate;
  for (const Security& security : {stranger, Security{}}) {
    EXPECT_TRUE(absl::IsUnavailable(Offer(b_, security, PeerEnvelope("a", "b"))));
  }
  ASSERT_TRUE(b_.Emit({}).ok());
  EXPECT_THAT(b_.events.lines(), IsEmpty());
}

TEST_F(AuthorisationTest, AServerGetsOnlyTheEnvelopesOfItsOwnNames) {
  Probe impostor({"a", AsAgent("c")});
  Probe genuine({"a", AsAgent("a")});
  b_.Tell(impostor.address(), PeerEnvelope("b", "a"));
  b_.Tell(genuine.address(), PeerEnvelope("b", "a"));
  EXPECT_TRUE(b_.logged.Await("sending nothing to \"a\""));
  EXPECT_TRUE(genuine.events.Await("heard b"));
  EXPECT_THAT(impostor.events.lines(), IsEmpty());
}

TEST_F(AuthorisationTest, TheCoordinatorTakesOnlyAnAgentsOwnReports) {
  const auto coordinator = StartCoordinator();
  const auto attend = [&](const Security& security, const v1::Envelope& envelope) {
    return Offer(*coordinator, security, envelope, RawStream::Method::kAttend);
  };
  v1::Envelope report = PeerEnvelope("a", "");
  report.mutable_report();
  EXPECT_TRUE(attend(AsAgent("a"), report).ok());
  EXPECT_TRUE(absl::IsPermissionDenied(attend(AsAgent("b"), report)));
  EXPECT_TRUE(absl::IsPermissionDenied(attend(As(Role::kOperator), report)));
  EXPECT_TRUE(absl::IsPermissionDenied(attend(AsAgent("a"), Directive("a", ""))));
  EXPECT_TRUE(absl::IsPermissionDenied(attend(AsAgent("a"), PeerEnvelope("a", "b"))));
}

TEST_F(AuthorisationTest, OperatorCallsNeedTheOperatorsRole) {
  const auto coordinator = StartCoordinator();
  for (const Security& security : {AsAgent("a"), AsAgent("operator"), As(Role::kCoordinator)}) {
    OperatorClient client(coordinator->address(), security);
    EXPECT_TRUE(absl::IsPermissionDenied(client.GetStatus().status()));
    EXPECT_TRUE(absl::IsPermissionDenied(client.Release({"b"}).status()));
    EXPECT_TRUE(absl::IsPermissionDenied(client.Pause(true)));
  }
  OperatorClient client(coordinator->address(), As(Role::kOperator));
  EXPECT_TRUE(client.GetStatus().ok());
  EXPECT_TRUE(client.Release({"b"}).ok());
  EXPECT_TRUE(client.Pause(true).ok());
}

TEST_F(AuthorisationTest, WatchingNeedsTheOperatorOrThatAgent) {
  runtime::Publication publication;
  publication.setpoint.set_agent("b");
  ASSERT_TRUE(b_.Emit({.setpoints = {publication}}).ok());
  const auto watch = [&](const Security& security, const std::vector<std::string>& agents) {
    const auto first = [](const v1::Setpoint& setpoint) {
      return absl::AbortedError(setpoint.agent());
    };
    return WatchSetpoints(b_.address(), security, agents, first, [] { return false; });
  };
  EXPECT_EQ(watch(As(Role::kOperator), {}), absl::AbortedError("b"));
  EXPECT_EQ(watch(AsAgent("b"), {"b"}), absl::AbortedError("b"));
  EXPECT_TRUE(absl::IsNotFound(watch(As(Role::kOperator), {"a"})));
  for (const Security& security : {AsAgent("a"), As(Role::kCoordinator)}) {
    EXPECT_TRUE(absl::IsPermissionDenied(watch(security, {})));
    EXPECT_TRUE(absl::IsPermissionDenied(watch(security, {"b"})));
  }
}

}  // namespace
}  // namespace evenkeel::net
