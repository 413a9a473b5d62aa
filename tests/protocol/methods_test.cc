// The methods other than "auto", on a simulated cluster.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <map>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "coordinator/sampling/designer.h"
#include "runtime/machine/traits.h"
#include "solver/graph/shapes.h"
#include "tests/protocol/cluster.h"

namespace evenkeel::sim {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

constexpr char kSmoothFive[] = R"(
periods: 2
total: [30, -10]
topology: {edges: [[a, b], [b, c], [c, d], [d, a], [d, e]]}
agents:
  - {name: a, share: {cost: {quadratic: 1, linear: [3, -8]}}}
  - {name: b, share: {cost: {quadratic: 0.5}, weight: -1}}
  - {name: c, share: {cost: {softplus: {a: 1.5, b: 2, c: 4, d: 1}}}}
  - {name: d, share: {cost: {quadratic: 3, linear: -5}, weight: 2}}
  - {name: e, share: {cost: {quadratic: 4}}}
)";

TEST(SynchronousSteps, TakesTheStepsOfSolveEvenWhenMessagesAreLost) {
  const math::Graph graph(5,
                          std::vector<math::Graph::Edge>{{0, 1}, {1, 2}, {2, 3}, {3, 0}, {3, 4}});
  for (const std::string method : {"center-free", "projected-gradient"}) {
    for (const bool lossy : {false, true}) {
      SCOPED_TRACE(absl::StrCat(method, lossy ? " with losses" : ""));
      const std::string yaml = absl::StrCat(kSmoothFive, "max_steps: 7\nmethod: ", method);
      math::Random random(1);
      const auto lose = [&](v1::Envelope& envelope) {
        if (lossy && envelope.peer().has_step() && random.Chance(0.3)) envelope.clear_peer();
      };
      TestCluster cluster(
          yaml, "",
          [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
            return Tapped(agent::MakeAgent(std::move(options), records, now), {.inbound = lose});
          });
      // A step that waits for a repeat is half paid, as under any fault.
      if (lossy) cluster.world().checker().FaultsBegan();
      cluster.RunTo(10);
      const v1::Result result = cluster.Status().result();
      EXPECT_EQ(result.reason(), "max_steps was reached");
      EXPECT_EQ(result.counts().steps(), 7);
      std::vector<double> x;
      for (const auto& plan : result.agents()) x.insert(x.end(), plan.x().begin(), plan.x().end());
      const math::SolveOptions options = {
          .method = *math::MethodNamed(method), .graph = &graph, .max_steps = 7};
      EXPECT_THAT(x, Pointwise(DoubleNear(1e-10), math::Solve(InputOf(yaml).problem, options)->x));
    }
  }
}

TEST(SynchronousSteps, EndsByItselfWithoutTheCoordinator) {
  for (const char* method : {"center-free", "projected-gradient"}) {
    TestCluster cluster(absl::StrCat(kSmoothFive, "method: ", method));
    for (double now = 0; cluster.Seen("step 1") == 0 && now < 2; now += 0.001) cluster.RunTo(now);
    cluster.world().checker().FaultsBegan();
    cluster.world().Kill(cluster.world().NodeOf(runtime::kCoordinator));
    cluster.RunTo(10);
    const int steps = cluster.Seen("step ");
    cluster.RunTo(15);
    EXPECT_EQ(cluster.Seen("step "), steps) << method;
    const std::vector<double> best = math::Solve(InputOf(kSmoothFive).problem, {})->x;
    EXPECT_THAT(cluster.Setpoints(),
                Pointwise(DoubleNear(1e-6), {best[0], best[2], best[4], best[6], best[8]}));
  }
}

// Their sharp bends lie far away, so each trade is tiny and the gap never closes. L is about 1, 4,
// 9, 2.25 and 16 million.
constexpr char kSlowFive[] = R"(
method: rcd
sampling: oracle
topology: ring
agents:
  - {name: a, share: {min: -9, max: 9, cost: {softplus: {a: 1, b: 2000, c: -4, d: 99}}}}
  - {name: b, share: {min: -30, max: 9, cost: {softplus: {a: 9, b: 4000, c: 1, d: 99}}}}
  - {name: c, share: {min: -9, max: 50, cost: {softplus: {a: 2, b: 6000, c: 3, d: 99}}}}
  - {name: d, share: {min: -5, max: 5, cost: {softplus: {a: 5, b: 3000, c: -2, d: 99}}}}
  - {name: e, share: {min: -9, max: 9, cost: {softplus: {a: 3, b: 8000, c: 4.5, d: 99}}}}
)";

// Counts the groups that really trade, by the offers that their last agents answer with a deal.
class TradeCensus {
 public:
  using Shares = std::map<std::set<char>, double>;

  AgentFactory Factory() {
    return [this](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
      return Tapped(agent::MakeAgent(std::move(options), records, now),
                    {.outbound = [this](runtime::Effects& effects, runtime::Time /*now*/) {
                      for (const runtime::Outgoing& outgoing : effects.sends)
                        Note(outgoing.envelope);
                    }});
    };
  }

  // Each group's count over the next trades lies within four standard deviations.
  void Expect(TestCluster& cluster, const Shares& shares) {
    constexpr int kTrades = 2000;
    counts_.clear();
    trades_ = 0;
    for (int turn = 0; trades_ < kTrades && turn < 2000; ++turn) {
      cluster.world().RunFor(std::chrono::milliseconds(20));
    }
    ASSERT_GE(trades_, kTrades);
    for (const auto& [group, count] : counts_) EXPECT_TRUE(shares.contains(group));
    for (const auto& [group, share] : shares) {
      EXPECT_NEAR(counts_[group], share * trades_, 1 + 4 * std::sqrt(trades_ * share * (1 - share)))
          << std::string(group.begin(), group.end());
    }
  }

  const v1::Report::Traits& traits() const { return traits_; }

 private:
  void Note(const v1::Envelope& envelope) {
    if (envelope.has_report()) traits_ = envelope.report().traits();
    const v1::TradeMessage& trade = envelope.peer().trade();
    if (trade.has_offer()) open_[trade.id()].insert({envelope.from()[0], envelope.to()[0]});
    if (!trade.has_deal() || !open_.contains(trade.id())) return;
    ++counts_[open_.extract(trade.id()).mapped()];
    ++trades_;
  }

  std::map<uint64_t, std::set<char>> open_;
  std::map<std::set<char>, int> counts_;
  int trades_ = 0;
  v1::Report::Traits traits_;
};

// What the rule gives on a ring of the first `count` of those agents: by equation (16) for a power,
// and otherwise by many draws in this process.
TradeCensus::Shares SharesOnRing(const std::string& text, int tau, int count) {
  const math::design::Rule rule = math::design::Rule::Parse(text).value();
  std::vector<math::design::Constants> agents =
      math::ConstantsOf(InputOf(kSlowFive).problem.devices);
  agents.resize(count);
  TradeCensus::Shares shares;
  if (rule.kind == math::design::Rule::Kind::kPower) {
    double sum = 0;
    for (const auto& agent : agents) sum += tau * std::pow(agent.lipschitz, rule.power);
    for (int first = 0; first < count; ++first) {
      std::set<char> group;
      double weight = 0;
      for (int node = first; node < first + tau; ++node) {
        group.insert(static_cast<char>('a' + node % count));
        weight += std::pow(agents[node % count].lipschitz, rule.power);
      }
      shares[group] = weight / sum;
    }
    return shares;
  }
  const math::Graph ring = math::MakeShape("ring", count).value();
  math::GroupSampler sampler = math::design::MakeSampler(ring, tau, rule, agents).value();
  constexpr int kDraws = 100'000;
  math::Random random(5);
  for (int draw = 0; draw < kDraws; ++draw) {
    std::set<char> group;
    for (const int node : sampler.Draw(random)) group.insert(static_cast<char>('a' + node));
    shares[group] += 1.0 / kDraws;
  }
  return shares;
}

TEST(Oracle, GroupsTradeAsOftenAsEachRuleSays) {
  for (const auto& [rule, tau] : std::vector<std::pair<std::string, int>>{{"uniform", 3},
                                                                          {"lipschitz", 2},
                                                                          {"power:2", 3},
                                                                          {"spectral", 2},
                                                                          {"radius", 2},
                                                                          {"strong", 3}}) {
    SCOPED_TRACE(rule);
    TradeCensus census;
    TestCluster cluster(absl::StrCat(kSlowFive, "probabilities: ", rule, "\ntau: ", tau), "",
                        census.Factory());
    census.Expect(cluster, SharesOnRing(rule, tau, 5));
    EXPECT_EQ(census.traits().curvature() != 0, rule != "uniform");
    EXPECT_EQ(census.traits().range() != 0, rule == "radius");
    EXPECT_EQ(census.traits().convexity() != 0, rule == "strong");
  }
}

TEST(Oracle, DesignsAgainWhenAnAgentJoins) {
  TradeCensus census;
  TestCluster cluster(absl::StrCat(kSlowFive, "probabilities: spectral"),
                      R"(faults { kind: KIND_JOIN at: 5 agents: "e" })", census.Factory());
  census.Expect(cluster, SharesOnRing("spectral", 2, 4));
  cluster.RunTo(5.5);
  census.Expect(cluster, SharesOnRing("spectral", 2, 5));
}

TEST(Designer, AnswersOnlyTheLastOrderAndNeverWaits) {
  const auto order = [](int count) {
    return std::make_unique<coordinator::Designer::Design>(
        coordinator::Designer::Design{.graph = math::MakeShape("expander", count).value(),
                                      .agents = std::vector<math::design::Constants>(count),
                                      .rule = {.kind = math::design::Rule::Kind::kSpectral}});
  };
  coordinator::Designer designer;
  designer.UseThread();
  designer.Order(order(2000));
  EXPECT_EQ(designer.Take(), nullptr);
  designer.Order(order(6));
  std::unique_ptr<coordinator::Designer::Design> design;
  while (design == nullptr && designer.busy()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    design = designer.Take();
  }
  ASSERT_NE(design, nullptr);
  EXPECT_EQ(design->graph.size(), 6);
  EXPECT_TRUE(design->sampler.ok());
  EXPECT_FALSE(designer.busy());
}

}  // namespace
}  // namespace evenkeel::sim
