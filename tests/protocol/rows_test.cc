// The team of a fit by rows, with every envelope in view.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "agent/team/team_agent.h"
#include "coordinator/team/team_coordinator.h"
#include "problems/disk_files.h"
#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "problems/read_input.h"
#include "problems/team/epoch_records.h"
#include "problems/team/team_input.h"
#include "solver/random.h"
#include "tests/scratch.h"

namespace evenkeel::sim {
namespace {

using ::testing::HasSubstr;

// Four agents in a ring, whose rows are sorted by label. Each message takes a millisecond.
class RowsTeam {
 public:
  explicit RowsTeam(const std::string& settings, int features = 8) {
    std::ofstream file(scratch_.path() / "data");
    for (int row = 0; row < 80; ++row) {
      file << (row < 30 ? -1 : 1);
      for (int j = 1; j <= features; ++j) {
        data.push_back(random_.Uniform(-1, 1) + (row < 30 ? 0 : 0.2));
        file << absl::StrFormat(" %d:%.17g", j, data.back());
      }
      file << "\n";
    }
    file.close();
    input_ = problems::ParseScenario(
                 "{problem: fit, data: data, split: rows, l2: 0.05, " + settings + "}",
                 scratch_.path() / "fit.yaml", problems::Reading::kCluster)
                 .value();
    team_ = problems::TeamInput::From(*problems::TeamKindOf(input_.scenario), input_).value();
    audit = team_.kind->audit(input_, team_.parts, problems::DiskFiles()).value();
    coordinator_ =
        coordinator::MakeTeamCoordinator(*team_.kind, {team_.roster}, {}, 1, now_).value();
    for (int agent = 0; agent < 4; ++agent) Start(agent);
  }

  void Start(int agent) {
    const problems::Part& part = team_.parts[agent];
    const std::string& name = part.agent.name();
    agents_[name] = agent::MakeTeamAgent({team_.kind, part, name, random_.Bits()}, stores_[name]);
  }
  void Kill(int agent) { agents_.erase(team_.parts[agent].agent.name()); }

  v1::Result result() const { return coordinator_->Status(now_).result(); }
  double seconds() const { return runtime::ToSeconds(now_) - 1; }

  // What the workers have kept.
  std::vector<runtime::Records> Kept() {
    std::vector<runtime::Records> kept;
    for (const std::string& name : team_.Names()) {
      runtime::Records& records = kept.emplace_back();
      for (const auto& [key, value] : stores_[name]) {
        if (key != runtime::kTeamKey) records[key.substr(problems::kWorkPrefix.size())] = value;
      }
    }
    return kept;
  }

  // Until the result is final, or for so long.
  v1::Result Run(double longest = 60) {
    for (const runtime::Time end = now_ + runtime::FromSeconds(longest);
         now_ < end && result().status() == v1::STATUS_WORKING;) {
      for (int tick = 0; tick < 10; ++tick) Tick();
      const absl::Status kept = audit->CheckStores(Kept());
      EXPECT_TRUE(kept.ok()) << kept;
      if (!kept.ok()) break;
    }
    EXPECT_EQ(audit->CheckResult(result()), absl::OkStatus());
    return result();
  }

  std::vector<v1::RowsMessage> BetweenAgents() const {
    std::vector<v1::RowsMessage> messages;
    for (const v1::Envelope& envelope : sent) {
      if (envelope.from().empty() || envelope.to().empty()) continue;
      EXPECT_TRUE(messages.emplace_back().ParseFromString(envelope.work().body()));
    }
    return messages;
  }

  // The chances of a message to be lost and to come twice.
  double loss = 0;
  double repeat = 0;
  std::vector<double> data;
  std::vector<v1::Envelope> sent;
  std::unique_ptr<problems::Audit> audit;

 private:
  void Tick() {
    now_ += std::chrono::milliseconds(1);
    for (const v1::Envelope& envelope : std::exchange(flying_, {})) {
      if (envelope.to().empty()) coordinator_->Receive(envelope, now_);
      if (agents_.contains(envelope.to())) agents_[envelope.to()]->Receive(envelope, now_);
    }
    runtime::Effects effects;
    coordinator_->Advance(now_, effects);
    for (auto& [name, agent] : agents_) agent->Advance(now_, effects);
    for (const auto& [owner, key, value] : effects.writes) {
      stores_[owner].erase(key);
      if (value) stores_[owner][key] = *value;
    }
    for (const runtime::Outgoing& outgoing : effects.sends) {
      sent.push_back(outgoing.envelope);
      if (random_.Chance(loss)) continue;
      flying_.insert(flying_.end(), random_.Chance(repeat) ? 2 : 1, outgoing.envelope);
    }
  }

  Scratch scratch_;
  math::Random random_{1};
  runtime::Time now_ = runtime::FromSeconds(1);
  problems::Input input_;
  problems::TeamInput team_;
  std::unique_ptr<coordinator::Coordinator> coordinator_;
  std::map<std::string, std::unique_ptr<runtime::Machine>> agents_;
  std::map<std::string, runtime::Records> stores_;
  std::vector<v1::Envelope> flying_;
};

constexpr auto kRowsMethods = std::to_array<const char*>(
    {"method: auto, topology: ring, coordinates: 2",
     "method: pscd-star, max_steps: 80, staleness: 1",
     "method: pscd-broadcast, topology: complete, max_steps: 30, batch: 5",
     "method: averaging-sync, topology: line, max_steps: 30",
     "method: averaging-async, topology: ring, max_steps: 30, intercept: true",
     "method: averaging-full, topology: star, max_steps: 30"});

// The audit holds each agent's store against a run without faults, or against its neighbours'.
TEST(RowsTeam, LossesRepeatsAndRestartsBiasNothing) {
  for (const std::string settings : kRowsMethods) {
    SCOPED_TRACE(settings);
    RowsTeam team(settings);
    team.loss = team.repeat = 0.2;
    for (int agent = 0; agent < 4; ++agent) {
      team.Run(0.25);
      team.Start(agent);
    }
    const v1::Result result = team.Run();
    EXPECT_EQ(result.status(), result.method() == "auto" ? v1::STATUS_OPTIMAL : v1::STATUS_STOPPED);
    for (const runtime::Records& kept : team.Kept()) {
      const auto model =
          problems::rows::ReadRecord<v1::RowsQuestion::Finish>(kept, problems::rows::kModelKey);
      EXPECT_TRUE(std::equal(result.weights().begin(), result.weights().end(),
                             model.value().model().begin()));
    }
  }
}

TEST(RowsTeam, TheAuditNoticesAMoveOrARoundThatCountedTwice) {
  RowsTeam tuned("topology: ring");
  tuned.Run();
  std::vector<runtime::Records> kept = tuned.Kept();
  auto edge = problems::rows::ReadRecord<v1::RowsEdgeRecord>(kept[0], "edge/1").value();
  edge.set_own(0, edge.own(0) + 1e-12);
  kept[0]["edge/1"] = edge.SerializeAsString();
  EXPECT_THAT(std::string(tuned.audit->CheckStores(kept).message()), HasSubstr("disagree"));

  RowsTeam averaging("method: averaging-full, max_steps: 5");
  averaging.Run();
  kept = averaging.Kept();
  auto round =
      problems::rows::ReadRecord<v1::RowsRoundRecord>(kept[2], problems::rows::kRoundKey).value();
  round.set_sum(0, round.sum(0) + 1e-12);
  kept[2][problems::rows::kRoundKey] = round.SerializeAsString();
  EXPECT_THAT(std::string(averaging.audit->CheckStores(kept).message()), HasSubstr("differs"));
}

TEST(RowsTeam, AveragingAsyncSendsOneIndexAndOneValue) {
  RowsTeam team("method: averaging-async, topology: ring, max_steps: 40", /*features=*/100);
  team.Run();
  std::set<uint32_t> indices;
  const std::vector<v1::RowsMessage> messages = team.BetweenAgents();
  for (const v1::RowsMessage& message : messages) {
    const auto& values = message.has_offer() ? message.offer() : message.reply();
    ASSERT_EQ(values.values_size(), 1);
    ASSERT_LE(message.ByteSizeLong(), 18);
    indices.insert(values.index());
  }
  // An offer and a reply each way on four edges, and some repeats at the start.
  EXPECT_NEAR(messages.size(), 40 * 16 + 8, 8);
  EXPECT_GT(indices.size(), 50);
}

TEST(RowsTeam, AutoKeepsToItsCoordinates) {
  RowsTeam team("topology: ring, coordinates: 3", /*features=*/20);
  EXPECT_EQ(team.Run().status(), v1::STATUS_OPTIMAL);
  size_t most = 0;
  for (const v1::RowsMessage& message : team.BetweenAgents()) {
    most = std::max(most, message.move().levels().size());
  }
  EXPECT_EQ(most, 3);
}

TEST(RowsTeam, NoMessageCarriesAValueOfARow) {
  for (const std::string settings : kRowsMethods) {
    RowsTeam team(settings);
    team.Run();
    std::string wire;
    for (const v1::Envelope& envelope : team.sent) wire += envelope.SerializeAsString();
    const auto carries = [&](auto value) {
      return wire.find(reinterpret_cast<const char*>(&value), 0, sizeof value) != wire.npos;
    };
    EXPECT_TRUE(carries(team.result().weights(0))) << "the search finds what is there";
    for (const double value : team.data) {
      ASSERT_FALSE(carries(value) || carries(static_cast<float>(value))) << settings;
      ASSERT_EQ(wire.find(absl::StrFormat("%.17g", value).substr(0, 8)), wire.npos);
    }
  }
}

TEST(RowsTeam, NoAgentExceedsItsBandwidth) {
  for (const std::string settings : {"topology: complete", kRowsMethods[1], kRowsMethods[4]}) {
    RowsTeam team(settings + ", bandwidth: 1500");
    EXPECT_NE(team.Run().status(), v1::STATUS_WORKING);
    double bytes = 0;
    for (const v1::Envelope& envelope : team.sent) {
      if (envelope.from() == "agent1") bytes += static_cast<double>(envelope.ByteSizeLong());
    }
    EXPECT_LE(bytes, 1500 * team.seconds() + 300) << settings;
    EXPECT_GE(bytes, 1000 * team.seconds()) << settings;
  }
}

TEST(RowsTeam, AutoGoesOnWithoutAnAgentThatIsDeadOrLate) {
  for (const double dies_at : {0.0, 0.02}) {
    RowsTeam team("topology: ring");
    team.Run(dies_at);
    team.Kill(3);
    const v1::Result partial = team.Run(8);
    EXPECT_THAT(partial.reason(), HasSubstr("agent4"));
    EXPECT_FALSE(partial.has_objective());
    EXPECT_GT(partial.weights().at(0), 0.05);
    EXPECT_LT(partial.disagreement(), 1e-2) << "the others have agreed";
    team.Start(3);
    EXPECT_EQ(team.Run().status(), v1::STATUS_OPTIMAL);
  }
}

}  // namespace
}  // namespace evenkeel::sim
