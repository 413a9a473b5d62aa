// The frame of a team, and the running totals that its kinds send.

#include <cmath>
#include <fstream>
#include <functional>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/features.pb.h"
#include "faults/sim/simulate.h"
#include "gmock/gmock.h"
#include "problems/fit/features/features.h"
#include "problems/read_input.h"
#include "problems/team/totals.h"
#include "tests/protocol/cluster.h"
#include "tests/scratch.h"

namespace evenkeel::sim {
namespace {

TEST(Totals, AFollowerCatchesUpThroughLossRepeatsAndOvertaking) {
  math::Random random(1);
  problems::SentTotals keeper(20);
  problems::ReceivedTotals follower(20);
  std::vector<double> risen(20);
  const auto rise = [&](size_t index, double by) { risen[index] += by; };
  std::vector<v1::Totals> under_way;
  for (int round = 0; round < 2000; ++round) {
    keeper.Add(random.Below(20), random.Below(9) - 4);
    under_way.push_back(keeper.Since(follower.version(), 1 + random.Below(5)));
    follower.Apply(under_way[under_way.size() - 1 - random.Below(std::min(round + 1, 9))], rise);
  }
  while (follower.Apply(keeper.Since(follower.version(), 3), rise)) continue;
  EXPECT_TRUE(std::ranges::equal(follower.values(), keeper.values()));
  EXPECT_TRUE(std::ranges::equal(risen, keeper.values()));
  EXPECT_EQ(keeper.Since(follower.version()).values_size(), 0);
}

TEST(Totals, AMessageThatDoesNotFitChangesNothing) {
  problems::SentTotals keeper(3);
  keeper.Set(2, 1.5);
  const v1::Totals first = keeper.Since(0);
  keeper.Set(0, 7);
  problems::ReceivedTotals follower(3);
  EXPECT_FALSE(follower.Apply(keeper.Since(first.version())));
  EXPECT_FALSE(problems::ReceivedTotals(2).Apply(first));
  v1::Totals damaged = first;
  damaged.set_values(0, NAN);
  EXPECT_FALSE(follower.Apply(damaged));
  EXPECT_TRUE(follower.Apply(first));

  problems::SentTotals restarted(3);
  ASSERT_TRUE(restarted.Load(keeper.Save()));
  EXPECT_TRUE(follower.Apply(restarted.Since(follower.version())));
  EXPECT_TRUE(std::ranges::equal(follower.values(), std::vector<double>{7, 0, 1.5}));
}

// A worker of a fit by features, with a bug between it and the frame.
using Distortion = std::function<bool(std::string& message)>;
struct Bug {
  // Each may change a message, and drops it by returning false.
  Distortion feed;
  Distortion answer;
};
Bug planted_bug;

class BuggyWorker final : public problems::Worker {
 public:
  explicit BuggyWorker(std::unique_ptr<problems::Worker> inner) : inner_(std::move(inner)) {}

  void Hear(int agent, const std::string& message, runtime::Time now) override {
    std::string heard = message;
    if (!planted_bug.feed || planted_bug.feed(heard)) inner_->Hear(agent, heard, now);
  }
  std::optional<std::string> Answer(const std::string& question, runtime::Time now) override {
    std::optional<std::string> answer = inner_->Answer(question, now);
    if (answer && planted_bug.answer) planted_bug.answer(*answer);
    return answer;
  }
  runtime::Time Advance(runtime::Time now) override { return inner_->Advance(now); }

 private:
  std::unique_ptr<problems::Worker> inner_;
};

template <typename Message>
Distortion Editing(const std::function<bool(Message&)>& edit) {
  return [edit](std::string& text) {
    Message message;
    return message.ParseFromString(text) && edit(message) && message.SerializeToString(&text);
  };
}

// The first broken promise, or nothing.
std::string TeamFailure(Bug bug) {
  planted_bug = std::move(bug);
  const Scratch scratch;
  const std::string data = scratch.path() / "data";
  std::ofstream(data) << "1 1:1 2:2\n2 2:1 3:1\n4 1:1 2:1 3:2\n0 1:2\n";
  const absl::StatusOr<problems::Input> input = problems::ParseScenario(
      absl::StrCat("{problem: fit, loss: squared, l1: 0.1, agent_count: 3, data: ", data, "}"),
      "input", problems::Reading::kCluster);
  EK_CHECK(input.ok());
  problems::TeamKind kind = problems::features::kKind;
  kind.worker = [](const problems::Part& part, const problems::Memory& memory,
                   problems::WorkerContext& context,
                   runtime::Time now) -> absl::StatusOr<std::unique_ptr<problems::Worker>> {
    return std::make_unique<BuggyWorker>(
        *problems::features::MakeWorker(part, memory, context, now));
  };
  const v1::SimulationReport report =
      Simulate(*input,
               {.plan = PlanOf("faults {kind: KIND_LOSS rate: 0.2 duration: 3}"),
                .team = *TeamTrial::Make(kind, *input)},
               {1, 8}, 1, [](int64_t) { return true; });
  return report.failed() == 0 ? "" : report.failures(0).reason();
}

TEST(TeamBugs, TheWrapperAloneBreaksNothing) { EXPECT_EQ(TeamFailure({}), ""); }

TEST(TeamBugs, ATotalThatGoesMissing) {
  const auto forget = Editing<v1::features::Feed>([](v1::features::Feed& feed) {
    if (feed.totals().values_size() > 0) feed.mutable_totals()->set_values(0, 0);
    return true;
  });
  EXPECT_THAT(TeamFailure({.feed = forget}), testing::StartsWith("not honest: the objective"));
}

TEST(TeamBugs, ADualPointThatIsNotFeasible) {
  const auto unscaled = Editing<v1::features::Answer>([](v1::features::Answer& answer) {
    answer.mutable_dual()->set_scale(1);
    answer.mutable_dual()->set_rise(0);
    return true;
  });
  EXPECT_THAT(TeamFailure({.answer = unscaled}), testing::StartsWith("not honest: the bound"));
}

TEST(TeamBugs, TotalsThatAreNeverSentAgain) {
  const auto deaf =
      Editing<v1::features::Feed>([](v1::features::Feed& feed) { return feed.has_totals(); });
  EXPECT_THAT(TeamFailure({.feed = deaf}), testing::StartsWith("not live"));
}

}  // namespace
}  // namespace evenkeel::sim
