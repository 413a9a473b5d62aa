#include <string>
#include <vector>

#include "agent/service/setpoint_broker.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"
#include "runtime/net/outbox.h"
#include "runtime/net/routes.h"
#include "runtime/net/transport.h"

namespace evenkeel::net {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

v1::Envelope Numbered(uint64_t number, size_t bytes = 0) {
  v1::Envelope envelope;
  envelope.set_session(number);
  envelope.set_trouble(std::string(bytes, 'x'));
  return envelope;
}

std::vector<uint64_t> Drain(Outbox& outbox) {
  std::vector<uint64_t> numbers;
  for (v1::Batch batch; outbox.Take(batch);) {
    EXPECT_EQ(batch.format(), runtime::kMessageFormat);
    EXPECT_LE(batch.envelopes_size(), kMaxBatchEnvelopes);
    EXPECT_LE(batch.ByteSizeLong(), kMaxMessageBytes);
    for (const v1::Envelope& envelope : batch.envelopes()) numbers.push_back(envelope.session());
  }
  return numbers;
}

TEST(OutboxTest, DropsTheOldestBeyondItsCount) {
  Outbox outbox;
  for (uint64_t i = 0; i < Outbox::kMaxEnvelopes + 5; ++i) outbox.Push(Numbered(i));
  const std::vector<uint64_t> numbers = Drain(outbox);
  ASSERT_EQ(numbers.size(), Outbox::kMaxEnvelopes);
  EXPECT_EQ(numbers.front(), 5);
}

TEST(OutboxTest, DropsTheOldestBeyondItsBytesAndSplitsTheRest) {
  Outbox outbox;
  for (uint64_t i = 0; i < 5; ++i) EXPECT_TRUE(outbox.Push(Numbered(i, 10 << 20)));
  EXPECT_FALSE(outbox.Push(Numbered(9, kMaxMessageBytes)));
  EXPECT_THAT(Drain(outbox), ElementsAre(2, 3, 4));
}

TEST(HostLoopTest, DropsBatchesBeyondItsBounds) {
  const auto taken = [](int envelopes, size_t bytes) {
    v1::Batch batch;
    for (int i = 0; i < envelopes; ++i) *batch.add_envelopes() = Numbered(1, bytes);
    HostLoop loop;
    int count = 0;
    while (count < 100 && loop.Deliver(1, batch)) ++count;
    return count;
  };
  EXPECT_EQ(taken(kMaxBatchEnvelopes, 0), HostLoop::kMaxEnvelopes / kMaxBatchEnvelopes);
  EXPECT_EQ(taken(1, HostLoop::kMaxBytes / 4), 3);
}

TEST(RoutesTest, ARouteIsLostUnlessANewerStreamCarriesIt) {
  const Route moved = {"a", "b", 1};
  const Route stayed = {"a", "c", 1};
  Routes routes;
  routes.Note(moved, 1);
  routes.Note(stayed, 1);
  routes.Note(moved, 2);
  routes.Note(moved, 1);
  EXPECT_EQ(routes.Find(moved), 2);
  EXPECT_THAT(routes.End(1), ElementsAre(stayed));
  EXPECT_EQ(routes.Find(stayed), std::nullopt);
  EXPECT_THAT(routes.End(2), ElementsAre(moved));
  EXPECT_THAT(routes.End(2), IsEmpty());
}

TEST(RoutesTest, OneStreamCannotFillTheTable) {
  Routes routes;
  for (uint64_t session = 1; session <= 3; ++session) routes.Note({"a", "b", session}, 1);
  EXPECT_EQ(routes.Find({"a", "b", 2}), std::nullopt);
  EXPECT_THAT(routes.End(1), ElementsAre(Route{"a", "b", 3}));

  for (const char letter : {'x', 'y', 'z'}) {
    routes.Note({"a", std::string(Routes::kMaxBytesPerStream / 5, letter), 1}, 2);
  }
  EXPECT_EQ(routes.End(2).size(), 2);
}

TEST(SharedLogTest, ComplaintsAreBounded) {
  int lines = 0;
  SharedLog log([&](const runtime::LogLine& /*line*/) { ++lines; });
  for (int i = 0; i < 1000; ++i) log.WarnThrottled("the same");
  EXPECT_EQ(lines, 1);
  for (int i = 0; i < 1000; ++i) log.WarnThrottled(std::to_string(i));
  EXPECT_EQ(lines, 32);
}

struct Reader : agent::SetpointBroker::Watcher {
  void Give(v1::Setpoint setpoint) override {
    given.push_back(setpoint.agent() + std::to_string(static_cast<int>(setpoint.x(0))));
    last = std::move(setpoint);
  }

  std::vector<std::string> given;
  v1::Setpoint last;
};

runtime::Publication At(const std::string& agent, double x,
                        runtime::Time valid_until = runtime::kNever) {
  runtime::Publication publication = {.valid_until = valid_until};
  publication.setpoint.set_agent(agent);
  publication.setpoint.add_x(x);
  return publication;
}

TEST(SetpointBrokerTest, ASlowReaderGetsTheNewestOfEachAgent) {
  agent::SetpointBroker broker;
  Reader reader;
  broker.Publish(At("a", 1));
  broker.Add(reader, {"a", "b"});
  for (const double x : {2, 3, 4}) {
    for (const char* agent : {"b", "a", "unwatched"}) broker.Publish(At(agent, x));
  }
  for (int i = 0; i < 5; ++i) broker.Ready(reader);
  EXPECT_TRUE(broker.Remove(reader));
  broker.Publish(At("a", 5));
  EXPECT_THAT(reader.given, ElementsAre("a1", "b4", "a4"));
  EXPECT_FALSE(reader.last.has_valid_for());
}

TEST(SetpointBrokerTest, ValidityCountsFromTheHandOver) {
  EXPECT_EQ(
      agent::SetpointForReader(At("a", 1, runtime::FromSeconds(10)), runtime::FromSeconds(7.5))
          .valid_for(),
      2.5);
  agent::SetpointBroker broker;
  Reader reader;
  broker.Publish(At("a", 1, Uptime()));
  broker.Add(reader, {"a"});
  EXPECT_TRUE(reader.last.has_valid_for());
  EXPECT_EQ(reader.last.valid_for(), 0);
}

}  // namespace
}  // namespace evenkeel::net
