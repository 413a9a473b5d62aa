// The simulator has to catch agents with real bugs. Each is the production agent behind a tap.

#include <map>
#include <utility>

#include "absl/strings/str_replace.h"
#include "evenkeel/v1/store.pb.h"
#include "faults/sim/simulate.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::StartsWith;

v1::SimulationReport RunSeeds(const char* yaml, AgentFactory make_agent) {
  return Simulate(InputOf(yaml), {.make_agent = std::move(make_agent)}, {1, 40}, 1,
                  [](int64_t) { return true; });
}

// `make_tap` is called for each life of each agent.
std::string FirstFailure(const char* yaml, const std::function<Tap()>& make_tap) {
  const v1::SimulationReport report = RunSeeds(
      yaml, [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        return Tapped(agent::MakeAgent(std::move(options), records, now), make_tap());
      });
  if (report.failed() == 0) return "";
  EXPECT_FALSE(report.failures(0).trace().empty());
  return report.failures(0).reason();
}

TEST(PlantedBugs, TheTapAloneBreaksNothing) {
  EXPECT_EQ(FirstFailure(kFourUnderACap, [] { return Tap(); }), "");
}

TEST(PlantedBugs, SendBeforePersist) {
  const auto make_tap = [] {
    return Tap{.outbound = [late = std::vector<runtime::Record>()](runtime::Effects& effects,
                                                                   runtime::Time) mutable {
      // Counters reach the store one event after they were sent.
      const auto counters =
          std::ranges::stable_partition(effects.writes, [](const runtime::Record& write) {
            return !write.value || !write.key.starts_with(runtime::kAccountPrefix);
          });
      std::vector<runtime::Record> held(counters.begin(), counters.end());
      effects.writes.erase(counters.begin(), counters.end());
      effects.writes.insert(effects.writes.begin(), late.begin(), late.end());
      late = std::move(held);
    }};
  };
  EXPECT_THAT(FirstFailure(kFourOnALine, make_tap), testing::HasSubstr("has received more than"));
}

// An agent that takes back a transfer which is not acknowledged within a second.
class Refunder final : public runtime::Machine {
 public:
  Refunder(agent::AgentOptions options, runtime::Records records, runtime::Time now)
      : options_(std::move(options)),
        records_(std::move(records)),
        agent_(agent::MakeAgent(options_, records_, now)) {}

  const std::string& name() const override { return options_.agent.name(); }
  v1::Envelope HeaderToCoordinator() const override { return agent_->HeaderToCoordinator(); }
  void Disconnected(const std::string&, uint64_t, runtime::Time) override {}
  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    const auto transfer =
        transfers_.find(runtime::NumberedKey(runtime::kAccountPrefix, envelope.peer().edge()));
    if (transfer != transfers_.end() &&
        envelope.peer().acknowledged() > transfer->second.before.given().version()) {
      transfers_.erase(transfer);
    }
    agent_->Receive(envelope, now);
  }
  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    for (const auto& [key, transfer] : transfers_) {
      if (now < transfer.at + std::chrono::seconds(1) || !records_.contains(key)) continue;
      v1::Account account = AccountAt(key);
      *account.mutable_given() = transfer.before.given();
      effects.writes.push_back({name(), key, records_[key] = account.SerializeAsString()});
      agent_ = agent::MakeAgent(options_, records_, now);
    }
    const size_t first = effects.writes.size();
    const runtime::Time wake = agent_->Advance(now, effects);
    for (size_t index = first; index < effects.writes.size(); ++index)
      Note(effects.writes[index], now);
    return wake;
  }

 private:
  struct Transfer {
    v1::Account before;
    runtime::Time at;
  };

  v1::Account AccountAt(const std::string& key) const {
    v1::Account account;
    if (records_.contains(key) && key.starts_with(runtime::kAccountPrefix))
      account.ParseFromString(records_.at(key));
    return account;
  }

  void Note(const runtime::Record& write, runtime::Time now) {
    const v1::Account before = AccountAt(write.key);
    records_.erase(write.key);
    if (write.value) records_[write.key] = *write.value;
    if (AccountAt(write.key).given().version() > before.given().version())
      transfers_[write.key] = {before, now};
  }

  agent::AgentOptions options_;
  runtime::Records records_;
  std::unique_ptr<runtime::Machine> agent_;
  std::map<std::string, Transfer> transfers_;
};

TEST(PlantedBugs, RefundOnTimeOut) {
  const v1::SimulationReport report =
      RunSeeds(kFourOnALine,
               [](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
                 return std::make_unique<Refunder>(std::move(options), records, now);
               });
  // Only a fault at the right moment brings it out.
  ASSERT_GT(report.failed(), 0);
  EXPECT_LT(report.failed(), report.seeds());
  EXPECT_THAT(report.failures(0).reason(), StartsWith("not conserved"));
}

TEST(PlantedBugs, RaiseBeforeLowering) {
  // The giver lowers its setpoint only at its next event, so the receiver may raise first.
  const auto make_tap = [] {
    return Tap{.outbound = [late = std::vector<runtime::Publication>()](runtime::Effects& effects,
                                                                        runtime::Time) mutable {
      const bool gives = std::ranges::any_of(effects.sends, [](const runtime::Outgoing& sent) {
        return sent.envelope.peer().has_given();
      });
      late.insert(late.end(), effects.setpoints.begin(), effects.setpoints.end());
      effects.setpoints.clear();
      if (!gives) effects.setpoints = std::exchange(late, {});
    }};
  };
  EXPECT_THAT(FirstFailure(kFourUnderACap, make_tap), StartsWith("over the cap"));
}

TEST(PlantedBugs, ASetpointBeyondALimit) {
  const auto make_tap = [] {
    return Tap{.outbound = [](runtime::Effects& effects, runtime::Time) {
      for (runtime::Publication& publication : effects.setpoints) {
        for (double& x : *publication.setpoint.mutable_x()) x -= 12;
      }
    }};
  };
  EXPECT_THAT(FirstFailure(kFourOnALine, make_tap), StartsWith("not within limits"));
}

TEST(PlantedBugs, AStepUphill) {
  // Each quote claims the opposite slope.
  const auto make_tap = [] {
    return Tap{.inbound = [](v1::Envelope& envelope) {
      if (!envelope.peer().trade().has_offer()) return;
      for (auto& quote :
           *envelope.mutable_peer()->mutable_trade()->mutable_offer()->mutable_quotes()) {
        quote.set_slope_up(-quote.slope_up());
        quote.set_slope_down(-quote.slope_down());
      }
    }};
  };
  const std::string yaml = std::string(kFourOnALine) + "method: rcd";
  TestCluster cluster(
      yaml, "",
      [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        return Tapped(agent::MakeAgent(std::move(options), records, now), make_tap());
      });
  cluster.expect_broken = true;
  cluster.RunTo(5);
  EXPECT_THAT(std::string(cluster.world().checker().verdict().message()),
              StartsWith("not descending"));
}

TEST(PlantedBugs, AFalseCost) {
  const auto make_tap = [] {
    return Tap{.outbound = [](runtime::Effects& effects, runtime::Time) {
      for (runtime::Outgoing& sent : effects.sends) {
        if (!sent.envelope.has_report()) continue;
        sent.envelope.mutable_report()->set_cost(sent.envelope.report().cost() - 1);
      }
    }};
  };
  EXPECT_THAT(FirstFailure(kFourOnALine, make_tap), StartsWith("not honest"));
}

TEST(PlantedBugs, OfRollingAndUpdates) {
  constexpr char kCell[] = R"(
periods: 2
agents:
  - {name: a, grid: {import_price: [1, 2]}}
  - {name: b, battery: {capacity: 4, initial: 1, max_charge: 1}})";
  const auto change_inputs = [](const std::function<void(v1::InputsRecord&)>& change) {
    return Tap{.outbound = [change](runtime::Effects& effects, runtime::Time) {
      for (runtime::Record& write : effects.writes) {
        v1::InputsRecord record;
        if (write.key != runtime::kInputsKey || !record.ParseFromString(*write.value)) continue;
        change(record);
        write.value = record.SerializeAsString();
      }
    }};
  };
  const Tap ignore_falls = {.inbound = [](v1::Envelope& envelope) {
    if (!envelope.directive().has_assignment()) return;
    envelope.mutable_directive()->mutable_assignment()->clear_total_falls_at();
  }};
  struct Case {
    std::string yaml;
    Tap tap;
    const char* reason;
  };
  for (const Case& bug : std::vector<Case>{
           {kCell, change_inputs([](auto& record) { record.clear_revision(); }), "not durable"},
           {kCell, change_inputs([](auto& record) { record.clear_changes(); }),
            "not within limits"},
           {absl::StrReplaceAll(kFourUnderACap, {{"total: 60", "rolling: true\ntotal: [60, 30]"}}),
            ignore_falls, "over the cap"}}) {
    const problems::Input input = InputOf(bug.yaml);
    faults::ResultAudit results(input);
    const SimulationOptions options = {
        PlanOf(R"(period_seconds: 1
                  updates {at: 1.5 set {agent {name: "b" battery {initial: 3}}}})"),
        [&](agent::AgentOptions own, const runtime::Records& records, runtime::Time now) {
          return Tapped(agent::MakeAgent(std::move(own), records, now), bug.tap);
        }};
    EXPECT_THAT(std::string(SimulateSeed(input, options, 1, results).verdict.message()),
                StartsWith(bug.reason));
  }
}

TEST(PlantedBugs, AnAgentThatNeverAnswers) {
  const auto make_tap = [] {
    return Tap{.inbound = [](v1::Envelope& envelope) {
      if (envelope.peer().clearing().has_award()) envelope.mutable_peer()->clear_clearing();
    }};
  };
  const problems::Input input = InputOf(kFourOnALine);
  faults::ResultAudit results(input);
  const auto make_agent = [&](agent::AgentOptions options, const runtime::Records& records,
                              runtime::Time now) {
    return Tapped(agent::MakeAgent(std::move(options), records, now), make_tap());
  };
  const SeedOutcome outcome = SimulateSeed(input, {v1::FaultPlan(), make_agent}, 1, results);
  EXPECT_THAT(std::string(outcome.verdict.message()), StartsWith("not live"));
}

}  // namespace
}  // namespace evenkeel::sim
