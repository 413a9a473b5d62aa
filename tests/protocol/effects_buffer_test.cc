// EffectsBuffer, through which both coordinators send their messages and log lines.

#include "coordinator/sessions/effects_buffer.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <limits>

namespace evenkeel::coordinator {
namespace {

class EffectsBufferTest : public testing::Test {
 protected:
  EffectsBuffer buffer_{/*incarnation=*/11, /*session=*/22};
  runtime::Effects effects_;
};

TEST_F(EffectsBufferTest, AReplyGoesToTheSendersSessionAndEchoesItsClock) {
  v1::Envelope report;
  report.set_from("a");
  report.set_session(33);
  report.mutable_report()->set_clock(500);
  buffer_.Reply(report, runtime::Time(700)).set_refusal("no");
  buffer_.Flush(effects_);

  ASSERT_EQ(effects_.sends.size(), 1);
  EXPECT_EQ(effects_.sends[0].address, "");
  const v1::Envelope& sent = effects_.sends[0].envelope;
  EXPECT_EQ(sent.from(), runtime::kCoordinator);
  EXPECT_EQ(sent.incarnation(), 11);
  EXPECT_EQ(sent.session(), 22);
  EXPECT_EQ(sent.to(), "a");
  EXPECT_EQ(sent.to_session(), 33);
  EXPECT_EQ(sent.directive().clock(), 700);
  EXPECT_EQ(sent.directive().echo(), 500);
  EXPECT_EQ(sent.directive().refusal(), "no");
}

TEST_F(EffectsBufferTest, WorkCarriesTheSessionButNotTheIncarnation) {
  buffer_.SendWork("a", 33).set_body("question");
  buffer_.Flush(effects_);

  ASSERT_EQ(effects_.sends.size(), 1);
  const v1::Envelope& sent = effects_.sends[0].envelope;
  EXPECT_EQ(sent.incarnation(), 0);
  EXPECT_EQ(sent.session(), 22);
  EXPECT_EQ(sent.to_session(), 33);
  EXPECT_EQ(sent.work().body(), "question");
}

TEST_F(EffectsBufferTest, FlushAppendsEverythingOnceAndInOrder) {
  effects_.sends.emplace_back().envelope.set_to("earlier");
  buffer_.SendWork("a", 1);
  buffer_.SendDirective("b", 2, 0, runtime::Time(1));
  buffer_.log().push_back({.text = "hello"});
  buffer_.Flush(effects_);
  buffer_.Flush(effects_);

  ASSERT_EQ(effects_.sends.size(), 3);
  EXPECT_EQ(effects_.sends[0].envelope.to(), "earlier");
  EXPECT_EQ(effects_.sends[1].envelope.to(), "a");
  EXPECT_EQ(effects_.sends[2].envelope.to(), "b");
  ASSERT_EQ(effects_.log.size(), 1);
  EXPECT_EQ(effects_.log[0].text, "hello");
}

TEST_F(EffectsBufferTest, TrafficCountsFlushedMessagesWithTheirBodies) {
  buffer_.SendWork("a", 1).mutable_body()->assign(1000, 'x');
  buffer_.Flush(effects_);
  buffer_.SendWork("not flushed", 1);

  v1::Counts counts;
  counts.set_messages(std::numeric_limits<int64_t>::max());
  counts.set_bytes(5);
  buffer_.AddTraffic(counts);
  EXPECT_EQ(counts.messages(), std::numeric_limits<int64_t>::min());
  EXPECT_EQ(counts.bytes(), 5 + effects_.sends[0].envelope.ByteSizeLong());
  EXPECT_GT(counts.bytes(), 1000);
}

}  // namespace
}  // namespace evenkeel::coordinator
