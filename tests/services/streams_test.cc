#include <memory>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "runtime/net/channel.h"
#include "runtime/net/outbox.h"
#include "runtime/net/transport.h"
#include "tests/services/probe.h"

namespace evenkeel::net {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(StreamsTest, KeepWhatWasSentWhileConnectingAndSplitIt) {
  Probe a({"a"});
  Probe b({"b"});
  // More than one message could hold.
  runtime::Effects effects;
  std::vector<std::string> expected;
  for (uint64_t i = 1; i <= 20; ++i) {
    effects.sends.push_back({b.address().ToString(), PeerEnvelope("a", "b", i)});
    effects.sends.back().envelope.mutable_peer()->set_address(std::string(1 << 20, 'x'));
    expected.push_back("heard a/" + std::to_string(i));
  }
  ASSERT_TRUE(a.Emit(std::move(effects)).ok());
  ASSERT_TRUE(b.events.Await("heard a/20"));
  EXPECT_EQ(b.events.lines(), expected);
}

TEST(StreamsTest, ReconnectToARestartedProcess) {
  Probe a({"a"});
  Address address = {.host = "127.0.0.1"};
  for (int life = 0; life < 3; ++life) {
    Probe b({.name = "b", .listen = address});
    address = b.address();
    ASSERT_TRUE(Eventually([&] {
      a.Tell(address, PeerEnvelope("a", "b"));
      return b.events.Has("heard a/1");
    }));
  }
  EXPECT_EQ(a.links(), 1);
}

TEST(StreamsTest, CloseAfterDisuse) {
  Probe a({.name = "a", .disuse = std::chrono::seconds(1)});
  Probe b({"b"});
  a.Tell(b.address(), PeerEnvelope("a", "b", 7));
  ASSERT_TRUE(b.events.Await("lost"));
  EXPECT_THAT(b.events.lines(), ElementsAre("heard a/7", "lost a/7"));
  EXPECT_TRUE(Eventually([&] { return a.links() == 0; }));
}

TEST(StreamsTest, AnEndIsReportedUnlessANewerStreamCarriesTheSession) {
  Probe b({"b"});
  RawStream older(b.address(), {});
  RawStream newer(b.address(), {});
  older.Write(BatchOf({PeerEnvelope("a", "b"), PeerEnvelope("c", "b")}));
  newer.Write(BatchOf({PeerEnvelope("a", "b"), PeerEnvelope("d", "b")}));
  ASSERT_TRUE(b.events.Await("heard d"));
  EXPECT_TRUE(older.Finish().ok());
  ASSERT_TRUE(b.events.Await("lost c/1"));
  ASSERT_TRUE(b.Emit({}).ok());
  EXPECT_FALSE(b.events.Has("lost a"));
  EXPECT_TRUE(newer.Finish().ok());
  EXPECT_TRUE(b.events.Await("lost a/1"));
}

TEST(StreamsTest, ANeighboursNonsenseAddressIsOnlyLogged) {
  Probe a({"a"});
  ASSERT_TRUE(a.Emit({.sends = {{"no port", PeerEnvelope("a", "b")}}}).ok());
  EXPECT_TRUE(a.logged.Has("cannot reach a neighbour"));
  EXPECT_EQ(a.links(), 0);
}

TEST(StreamsTest, NothingIsSentToAServerOfANewerFormat) {
  Transcript heard;
  v1::Batch greeting;
  greeting.set_format(runtime::kMessageFormat + 1);
  const auto service = MakeGreeter(greeting, heard);
  const auto server = Server::Start({.host = "127.0.0.1"}, {}, {service.get()});
  Probe a({"a"});
  a.Tell((*server)->address(), PeerEnvelope("a", "b"));
  EXPECT_TRUE(a.logged.Await("message format 2 is newer"));
  (*server)->Shutdown();
  EXPECT_THAT(heard.lines(), IsEmpty());
}

class BadBatchTest : public testing::Test {
 protected:
  // Nothing of it may arrive, and the process must go on serving.
  absl::Status Refusal(const std::string& bytes) {
    RawStream bad(b_.address(), {});
    bad.WriteBytes(bytes);
    absl::Status status = bad.AwaitEnd();
    RawStream good(b_.address(), {});
    good.Write(BatchOf({PeerEnvelope("good", "b")}));
    EXPECT_TRUE(b_.events.Await("heard good"));
    EXPECT_FALSE(b_.events.Has("heard a"));
    return status;
  }

  Probe b_{{"b"}};
  v1::Batch batch_ = BatchOf({PeerEnvelope("a", "b")});
};

TEST_F(BadBatchTest, NewerFormat) {
  batch_.set_format(9);
  EXPECT_THAT(Refusal(batch_.SerializeAsString()).ToString(), HasSubstr("message format 9"));
  EXPECT_TRUE(b_.logged.Has("message format 9"));
}

TEST_F(BadBatchTest, NoFormat) {
  batch_.clear_format();
  EXPECT_TRUE(absl::IsInvalidArgument(Refusal(batch_.SerializeAsString())));
}

TEST_F(BadBatchTest, Unparsable) {
  EXPECT_FALSE(absl::IsDeadlineExceeded(Refusal(batch_.SerializeAsString() + "\xff\xff\xff")));
}

TEST_F(BadBatchTest, Oversize) {
  batch_.mutable_envelopes(0)->mutable_peer()->set_address(std::string(kMaxMessageBytes, 'x'));
  EXPECT_FALSE(absl::IsDeadlineExceeded(Refusal(batch_.SerializeAsString())));
}

TEST_F(BadBatchTest, TooManyEnvelopes) {
  for (int i = 0; i < kMaxBatchEnvelopes; ++i) *batch_.add_envelopes() = PeerEnvelope("a", "b");
  EXPECT_TRUE(absl::IsInvalidArgument(Refusal(batch_.SerializeAsString())));
}

TEST_F(BadBatchTest, NoBody) {
  batch_.mutable_envelopes(0)->clear_body();
  EXPECT_TRUE(absl::IsPermissionDenied(Refusal(batch_.SerializeAsString())));
}

TEST(NodeTest, SendsNothingAndIsNotServingWhileItsStoreFails) {
  Probe a({"a"});
  Probe b({"b"});
  const auto health = [&] { return CheckHealth(a.address(), {}, absl::Seconds(30)); };
  a.store_error = absl::StatusCode::kUnavailable;
  EXPECT_FALSE(a.Emit({.writes = {{"a", "k", "v"}},
                       .sends = {{b.address().ToString(), PeerEnvelope("a", "b")}}})
                   .ok());
  EXPECT_THAT(health().ToString(), HasSubstr("not serving"));
  EXPECT_THAT(b.events.lines(), IsEmpty());
  a.store_error = absl::StatusCode::kOk;
  EXPECT_TRUE(b.events.Await("heard a"));
  EXPECT_TRUE(Eventually([&] { return health().ok(); }));
  EXPECT_TRUE(a.fatal().ok());
}

TEST(NodeTest, EndsOnAFatalEffectOrADamagedStore) {
  Probe refused({"a"});
  refused.Emit({.fatal = absl::InvalidArgumentError("refused")}).IgnoreError();
  ASSERT_TRUE(Eventually([&] { return !refused.fatal().ok(); }));
  EXPECT_EQ(refused.fatal(), absl::AbortedError("refused"));
  EXPECT_TRUE(absl::IsUnavailable(refused.Emit({})));

  Probe damaged({"a"});
  damaged.store_error = absl::StatusCode::kDataLoss;
  damaged.Emit({.writes = {{"a", "k", "v"}}}).IgnoreError();
  EXPECT_TRUE(Eventually([&] { return absl::IsDataLoss(damaged.fatal()); }));
}

}  // namespace
}  // namespace evenkeel::net
