// Malformed and forged messages must neither crash a process nor break the ledger.

#include <limits>

#include "absl/strings/str_cat.h"
#include "agent/ledger/ledger.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Gives one field somewhere in the message an extreme value, or a wrong length.
void Garble(Message& message, math::Random& random) {
  const auto& reflection = *message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  if (fields.empty()) return;
  const FieldDescriptor* field = fields[random.Below(fields.size())];
  const bool list = field->is_repeated();
  const double doubles[] = {std::numeric_limits<double>::quiet_NaN(), math::kInfinity,
                            -math::kInfinity, 1e308, -1};
  const int64_t integers[] = {std::numeric_limits<int64_t>::min(),
                              std::numeric_limits<int64_t>::max(), runtime::kMostQuanta - 1,
                              1 - runtime::kMostQuanta, -1};
  const int pick = random.Below(5);
  if (random.Chance(0.15)) {
    list ? reflection.RemoveLast(&message, field) : reflection.ClearField(&message, field);
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_MESSAGE) {
    Garble(*(list ? reflection.MutableRepeatedMessage(&message, field, 0)
                  : reflection.MutableMessage(&message, field)),
           random);
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE) {
    if (list && random.Chance(0.8)) reflection.RemoveLast(&message, field);
    list ? reflection.AddDouble(&message, field, doubles[pick])
         : reflection.SetDouble(&message, field, doubles[pick]);
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_INT64) {
    if (list && random.Chance(0.8)) reflection.RemoveLast(&message, field);
    list ? reflection.AddInt64(&message, field, integers[pick])
         : reflection.SetInt64(&message, field, integers[pick]);
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_UINT32 && !list) {
    reflection.SetUInt32(&message, field, static_cast<uint32_t>(integers[pick]));
  }
}

TEST(Strangers, GarbledDealingsBreakNeitherTheLedgerNorTheCap) {
  math::Random random(1);
  int garbled = 0;
  for (int run = 0; run < 150; ++run) {
    const std::string yaml = absl::StrCat(run % 2 == 0 ? kFourUnderACap : kFourOnALine,
                                          run % 3 == 0 ? "method: rcd\ntau: 3" : "");
    TestCluster cluster(
        yaml, "",
        [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
          const auto garble = [&](v1::Envelope& envelope) {
            if (!envelope.has_peer() || !random.Chance(0.1)) return;
            v1::PeerMessage& peer = *envelope.mutable_peer();
            if (peer.has_trade()) Garble(*peer.mutable_trade(), random);
            if (peer.has_clearing()) Garble(*peer.mutable_clearing(), random);
            ++garbled;
          };
          return Tapped(agent::MakeAgent(std::move(options), records, now), {.inbound = garble});
        });
    cluster.world().checker().FaultsBegan();
    cluster.RunTo(1);
  }
  EXPECT_GT(garbled, 1000);
}

TEST(Strangers, GarbledReportsDoNotCrashTheCoordinator) {
  TestCluster cluster(kFourOnALine);
  cluster.RunTo(1);
  const runtime::Records& books =
      cluster.world().NodeOf(runtime::kCoordinator).RecordsOf(runtime::kCoordinator);
  const problems::Input input = InputOf(kFourOnALine);
  math::Random random(1);
  for (int run = 0; run < 300; ++run) {
    const auto coordinator =
        coordinator::Coordinator::Make(input, books, run, runtime::Time(1)).value();
    const auto agent =
        agent::MakeAgent({input.scenario.agents(0), "here", 1},
                         cluster.world().NodeOf("a").RecordsOf("a"), runtime::Time(1));
    for (runtime::Time now(1); now < runtime::FromSeconds(2); now += runtime::FromSeconds(0.2)) {
      runtime::Effects up;
      runtime::Effects down;
      agent->Advance(now, up);
      for (runtime::Outgoing& sent : up.sends) {
        if (!sent.envelope.has_report()) continue;
        Garble(*sent.envelope.mutable_report(), random);
        coordinator->Receive(sent.envelope, now);
      }
      coordinator->Advance(now, down);
      for (const runtime::Outgoing& sent : down.sends) agent->Receive(sent.envelope, now);
      ASSERT_EQ(coordinator->Status(now).result().status(), v1::STATUS_WORKING);
    }
  }
}

TEST(Strangers, OnlyTheNeighbourOfAnEdgeIsHeardOverIt) {
  // Each message of b to a is replaced by a gift that is forged in one way.
  const std::vector<std::function<void(v1::Envelope&)>> forgeries = {
      [](v1::Envelope& envelope) { envelope.set_from("d"); },
      [](v1::Envelope& envelope) { envelope.set_incarnation(envelope.incarnation() + 2); },
      [](v1::Envelope& envelope) { envelope.mutable_peer()->set_edge(99); },
      [](v1::Envelope& envelope) { envelope.mutable_peer()->mutable_given()->add_amounts(1); },
      [](v1::Envelope& envelope) { envelope.mutable_peer()->mutable_given()->set_amounts(0, -1); },
      [](v1::Envelope& envelope) { envelope.mutable_peer()->mutable_given()->set_version(0); },
      // The control: the gift as it is gets through, and the audit sees that b never gave it.
      [](v1::Envelope&) {},
  };
  for (const auto& forge : forgeries) {
    TestCluster cluster(
        kFourOnALine, "",
        [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
          const auto replace = [&](v1::Envelope& envelope) {
            if (envelope.from() != "b" || envelope.to() != "a") return;
            envelope.mutable_peer()->clear_given();
            envelope.mutable_peer()->mutable_given()->set_version(7);
            envelope.mutable_peer()->mutable_given()->add_amounts(1000);
            forge(envelope);
          };
          return Tapped(agent::MakeAgent(std::move(options), records, now), {.inbound = replace});
        });
    cluster.expect_broken = &forge == &forgeries.back();
    cluster.RunTo(1);
  }
}

TEST(Ledger, DamagedRecordsAreDroppedWhole) {
  agent::Ledger ledger;
  EXPECT_EQ(ledger.Load({{runtime::kSeatKey, "\xff"}, {"account/1", ""}, {runtime::kDeviceKey, ""}})
                .code(),
            absl::StatusCode::kDataLoss);
  EXPECT_FALSE(ledger.seated());
  std::vector<runtime::Record> writes;
  ledger.TakeWrites("a", writes);
  EXPECT_THAT(writes,
              testing::ElementsAre(testing::Field(&runtime::Record::key, "account/1"),
                                   testing::Field(&runtime::Record::key, runtime::kSeatKey)));
}

}  // namespace
}  // namespace evenkeel::sim
