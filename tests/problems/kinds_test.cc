// The table of problem kinds, and Solve for each of its rows. Every answer is worked out by hand.

#include "problems/kinds.h"

#include <fstream>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "problems/read_input.h"
#include "problems/solve.h"
#include "problems/team/team_kind.h"
#include "tests/scratch.h"

namespace evenkeel::problems {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

// Each is the inside of a YAML map. Marginal costs 2a and 6b are equal at a = 3 and b = 1.
constexpr char kAllocationText[] =
    "total: 4, agents: [{name: a, generator: {cost: {quadratic: 1}}}, "
    "{name: b, generator: {cost: {quadratic: 3}}}]";
// The labels are exactly 2 x1 - x2.
constexpr char kFitText[] = "problem: fit, loss: squared, agent_count: 2, data: rows.libsvm";
constexpr char kFitRows[] = "2 1:1\n-1 2:1\n1 1:1 2:1\n3 1:2 2:1\n";
// Flows with log utilities share a link in the ratio of their weights.
constexpr char kNetworkText[] =
    "problem: network, links: [{name: l, capacity: 8}], flows: ["
    "{name: f, route: [l], cost: {log_utility: 1}}, "
    "{name: g, route: [l], cost: {log_utility: 3}}]";
// The nearest point to (3, 4) with x <= 1 and y <= 2.
constexpr char kProjectionText[] =
    "problem: projection, point: [3, 4], agents: ["
    "{name: a, halfspace: {normal: [1, 0], offset: 1}}, "
    "{name: b, halfspace: {normal: [0, 1], offset: 2}}]";

class KindsTest : public testing::Test {
 protected:
  KindsTest() { std::ofstream(scratch_.path() / "rows.libsvm") << kFitRows; }

  absl::StatusOr<Input> Parse(const std::string& text, const std::string& more = "") const {
    return ParseScenario(absl::StrCat("{", text, ", threads: 1, tolerance: 1e-9", more, "}"),
                         scratch_.path() / "input.yaml", Reading::kProblem);
  }
  Input Read(const std::string& text, const std::string& more = "") const {
    return Parse(text, more).value();
  }
  Solution Optimum(const std::string& text, const std::string& more = "") const {
    Solution solution = Solve(Read(text, more)).value();
    EXPECT_EQ(solution.result.status(), v1::STATUS_OPTIMAL) << solution.result.reason();
    return solution;
  }

  const Scratch scratch_;
  // A new kind fails the tests of all rows until it has a sample here.
  const std::map<std::string, std::string> samples_ = {{"allocation", kAllocationText},
                                                       {"fit", kFitText},
                                                       {"network", kNetworkText},
                                                       {"projection", kProjectionText}};
};

TEST_F(KindsTest, EachRowIsFoundByItsNameAndTheFirstByNone) {
  for (const ProblemKind* kind : ProblemKinds()) {
    EXPECT_EQ(FindKind(kind->name), kind);
    EXPECT_EQ(&KindOf(Read(samples_.at(kind->name)).scenario), kind);
  }
  EXPECT_STREQ(FindKind("")->name, "allocation");
  EXPECT_EQ(FindKind("auction"), nullptr);
  EXPECT_THAT(Parse("problem: auction").status().message(),
              HasSubstr("allocation and fit and network and projection"));
}

TEST_F(KindsTest, EachListedFieldExists) {
  const auto expect_fields = [](const char* list, const google::protobuf::Descriptor& type) {
    const std::vector<std::string> names = absl::StrSplit(list, ' ', absl::SkipEmpty());
    for (const std::string& name : names) EXPECT_NE(type.FindFieldByName(name), nullptr) << name;
  };
  for (const ProblemKind* kind : ProblemKinds()) {
    expect_fields(kind->fields.scenario, *v1::Scenario::GetDescriptor());
    expect_fields(kind->fields.shared, *v1::Scenario::GetDescriptor());
    expect_fields(kind->fields.agent, *v1::Agent::GetDescriptor());
  }
}

TEST_F(KindsTest, AFieldOfAnotherKindIsRefused) {
  EXPECT_THAT(Parse(kAllocationText, ", l1: 1").status().message(),
              HasSubstr("l1: needs problem: fit, not an allocation"));
  EXPECT_THAT(Parse("agents: [{name: a, ball: {radius: 1}}]").status().message(),
              HasSubstr("ball: needs problem: projection, not an allocation"));
  EXPECT_THAT(Parse(kNetworkText, ", total: 1").status().message(),
              HasSubstr("total: does not apply to problem: network"));
  EXPECT_THAT(Parse(kFitText, ", agents: [{name: a, share: {}}]").status().message(),
              HasSubstr("share: does not apply to problem: fit"));
}

TEST_F(KindsTest, TheTeamFollowsTheKindAndTheSplit) {
  EXPECT_EQ(TeamKindOf(Read(kAllocationText).scenario), nullptr);
  EXPECT_STREQ(TeamKindOf(Read(kFitText).scenario)->name, "fit by features");
  EXPECT_STREQ(TeamKindOf(Read(kFitText, ", split: rows").scenario)->name, "fit by rows");
  EXPECT_STREQ(TeamKindOf(Read(kNetworkText).scenario)->name, "network");
  EXPECT_STREQ(TeamKindOf(Read(kProjectionText).scenario)->name, "projection");
}

TEST_F(KindsTest, EachRowDescribesItsMethod) {
  for (const ProblemKind* kind : ProblemKinds()) {
    EXPECT_THAT(kind->describe(Read(samples_.at(kind->name))),
                testing::Contains(testing::FieldsAre("method", "auto")))
        << kind->name;
  }
}

TEST_F(KindsTest, AnAllocationKeepsItsPlanOutOfTheResult) {
  for (const char* method : {", method: auto", ", method: rcd"}) {
    const Solution solution = Optimum(kAllocationText, method);
    EXPECT_THAT(solution.plan, ElementsAre(DoubleNear(3, 1e-3), DoubleNear(1, 1e-3)));
    EXPECT_NEAR(solution.result.objective(), 12, 1e-6);
    EXPECT_EQ(solution.result.agents_size(), 0);
    EXPECT_EQ(solution.result.problem(), "");
  }
}

TEST_F(KindsTest, BothSplitsOfAFitFindTheWeights) {
  for (const char* split : {", split: features", ", split: rows"}) {
    EXPECT_THAT(Optimum(kFitText, split).result.weights(),
                ElementsAre(DoubleNear(2, 1e-3), DoubleNear(-1, 1e-3)));
  }
}

TEST_F(KindsTest, ANetworkSharesItsLink) {
  const v1::Result result = Optimum(kNetworkText).result;
  ASSERT_EQ(result.agents_size(), 2);
  EXPECT_NEAR(result.agents(0).x(0), 2, 1e-3);
  EXPECT_NEAR(result.agents(1).x(0), 6, 1e-3);
}

TEST_F(KindsTest, AProjectionFindsTheCorner) {
  EXPECT_THAT(Optimum(kProjectionText).result.point(),
              ElementsAre(DoubleNear(1, 1e-3), DoubleNear(2, 1e-3)));
}

TEST_F(KindsTest, SolveCompletesTheResultOfEveryKind) {
  for (const ProblemKind* kind : ProblemKinds()) {
    SCOPED_TRACE(kind->name);
    Input input = Read(samples_.at(kind->name));
    input.notes = {"a note of the input"};
    const Solution solution = Solve(input).value();
    const v1::Result& result = solution.result;
    EXPECT_EQ(FindKind(result.problem()), kind);
    EXPECT_EQ(!solution.plan.empty(), kind->answer == AnswerForm::kPlan);
    EXPECT_EQ(result.method(), "auto");
    EXPECT_THAT(result.notes(), ElementsAre("a note of the input"));
    const v1::Counts& counts = result.counts();
    EXPECT_TRUE(counts.has_steps() && counts.has_sweeps() && counts.has_messages() &&
                counts.has_bytes());
  }
}

TEST_F(KindsTest, OnlyAStopByTheCallerTakesTheCallersReason) {
  const std::vector<std::string> iterative = {
      absl::StrCat(kAllocationText, ", method: rcd"), absl::StrCat(kFitText, ", method: prcd"),
      absl::StrCat(kFitText, ", split: rows"), absl::StrCat(kNetworkText, ", method: prcd"),
      absl::StrCat(kProjectionText, ", method: rcd")};
  for (const std::string& text : iterative) {
    SCOPED_TRACE(text);
    SolveHooks hooks;
    const v1::Result limited = Solve(Read(text, ", max_steps: 0"), hooks)->result;
    EXPECT_EQ(limited.status(), v1::STATUS_STOPPED);
    EXPECT_THAT(limited.reason(), HasSubstr("step"));

    hooks.on_progress = [](const math::Progress& /*progress*/) {
      return math::StopRequest::kInterrupt;
    };
    const v1::Result stopped = Solve(Read(text), hooks)->result;
    EXPECT_EQ(stopped.status(), v1::STATUS_STOPPED);
    EXPECT_EQ(stopped.reason(), "interrupted");
  }
}

}  // namespace
}  // namespace evenkeel::problems
