#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/projection/solve.h"
#include "solver/random.h"

namespace evenkeel::math::projection {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

Point Scattered(Random& random, size_t size, double most) {
  Point point(size);
  for (double& value : point) value = random.Uniform(-most, most);
  return point;
}

Set Half(Point normal, double offset, bool exact = false) {
  const double length = Length(normal);
  for (double& value : normal) value /= length;
  return Plane{normal, offset / length, exact};
}

// The origin is in it.
Set RandomSet(Random& random, size_t size, int kind) {
  if (kind == 0) return Half(Scattered(random, size, 1), random.Uniform());
  if (kind == 1) return Half(Scattered(random, size, 1), 0, /*exact=*/true);
  const Point center = Scattered(random, size, 1);
  if (kind == 2) return Ball{center, Length(center) + random.Uniform()};
  Box box;
  for (const double middle : center) {
    box.lower.push_back(random.Chance(0.2) ? -kInfinity : middle - 1);
    box.upper.push_back(middle + 1);
  }
  return box;
}

Form RandomForm(Random& random, size_t size) {
  Form form{std::vector<double>(size * size), Scattered(random, size, 4),
            Scattered(random, size, 2), 7};
  for (size_t term = 0; term < size + 2; ++term) {
    const Point row = Scattered(random, size, 1);
    for (size_t k = 0; k < size * size; ++k) form.matrix[k] += row[k / size] * row[k % size];
  }
  return form;
}

double CostOf(const Form& form, const Point& v) {
  double cost = form.constant + Dot(form.linear, v);
  for (size_t k = 0; k < form.matrix.size(); ++k) {
    const size_t i = k / v.size();
    const size_t j = k % v.size();
    cost += (v[i] - form.center[i]) * form.matrix[k] * (v[j] - form.center[j]);
  }
  for (size_t k = 0; k < form.target.size(); ++k) {
    cost += form.pull * std::pow(v[k] - form.target[k], 2);
  }
  return cost;
}

std::vector<Member> Projecting(const Point& point, const std::vector<Set>& sets) {
  const Point zero(point.size());
  std::vector<Member> members;
  members.reserve(sets.size());
  for (const Set& set : sets) {
    members.push_back(
        *Member::Make(set, {zero, zero, zero, 0, 1 / static_cast<double>(sets.size()), point}));
  }
  return members;
}

TEST(Projection, NoPointOfTheSetBeatsAResponse) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Set set = RandomSet(random, 4, trial % 4);
    Form form = RandomForm(random, 4);
    form.pull = trial % 3;
    form.target = Scattered(random, 4, 3);
    const Member member = *Member::Make(set, form);
    const Member plain = Projecting(Point(4), {set})[0];
    const Point x = Scattered(random, 4, 5);
    Point u(4);
    member.Respond(x, u);
    ASSERT_LT(Nearest(set, u), 1e-12);
    ASSERT_NEAR(member.Cost(u), CostOf(form, u), 1e-9);
    for (int i = 0; i < 50; ++i) {
      // With the cost |v|^2, the response to 2 * v is the point of the set nearest to v.
      Point twice = Scattered(random, 4, 1e-3);
      for (size_t k = 0; k < 4; ++k) twice[k] += 2 * u[k];
      Point other(4);
      plain.Respond(twice, other);
      ASSERT_GE(CostOf(form, other) - Dot(x, other), CostOf(form, u) - Dot(x, u) - 1e-10) << trial;
    }
  }
}

TEST(Projection, FindsTheCornerOfABallAndAHalfspace) {
  const std::vector<Member> members =
      Projecting({9, 9}, {Ball{{0, 0}, 5}, Half({1, 0}, 3), Box{{-9, -9}, {9, 9}}});
  const Graph line(3, std::array<Graph::Edge, 2>{{{0, 2}, {2, 1}}});
  for (const SolveOptions& options :
       {SolveOptions{}, SolveOptions{.method = Method::kRcd, .graph = &line},
        SolveOptions{.method = Method::kRcd, .graph = &line, .tau = 3}}) {
    const Answer answer = *Solve(members, 1e-8, options);
    ASSERT_EQ(answer.outcome, Outcome::kOptimal);
    EXPECT_THAT(answer.point, Pointwise(DoubleNear(1e-6), {3, 4}));
    EXPECT_NEAR(answer.objective, 61, 1e-5);
    EXPECT_LE(*answer.bound, 61);
  }
}

TEST(Projection, BothMethodsAgreeOnRandomCosts) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const int agents = 2 + random.Below(8);
    std::vector<Member> members;
    members.reserve(agents);
    for (int i = 0; i < agents; ++i) {
      members.push_back(*Member::Make(RandomSet(random, 5, i % 4), RandomForm(random, 5)));
    }
    const Graph graph = Graph::Complete(agents);
    const Answer quick = *Solve(members, 1e-6, {});
    const Answer drawn = *Solve(members, 1e-6, {.method = Method::kRcd, .graph = &graph});
    ASSERT_EQ(quick.outcome, Outcome::kOptimal) << seed;
    ASSERT_EQ(drawn.outcome, Outcome::kOptimal) << seed;
    EXPECT_FALSE(drawn.widened_at) << seed;
    EXPECT_LE(std::ranges::max(quick.distances), 1e-6);
    EXPECT_NEAR(quick.objective, drawn.objective, 3e-6 * quick.objective);
  }
}

TEST(Projection, SetsThatAreApartAreReported) {
  const std::vector<Set> cases[] = {
      {Ball{{0, 0}, 1}, Ball{{2.01, 0}, 1}},
      {Half({1, 1}, 0), Half({-1, -1}, -1e-3), Half({0, 1}, 50)},
      // Any two of these three meet.
      {Half({-1, 0}, 0), Half({0, -1}, 0), Half({1, 1}, -1)},
      {Half({1, 2}, 1, true), Half({1, 2}, 2, true)},
      {Box{{0, 0}, {1, kInfinity}}, Ball{{3, 5}, 1}, Half({1, 0}, 9)}};
  for (const std::vector<Set>& sets : cases) {
    const Graph graph = Graph::Complete(static_cast<int>(sets.size()));
    for (const Method method : {Method::kAuto, Method::kRcd}) {
      const Answer answer =
          *Solve(Projecting({4, 3}, sets), 1e-6, {.method = method, .graph = &graph});
      EXPECT_EQ(answer.outcome, Outcome::kShortfall) << &sets - cases << " " << answer.steps;
      EXPECT_FALSE(answer.bound);
    }
  }
}

TEST(Projection, SetsThatMeetFarAwayOrBarelyAreNot) {
  const std::vector<Set> cases[] = {{Half({0, 1}, 0, true), Half({0.01, 1}, 1, true)},
                                    {Ball{{0, 0}, 1}, Ball{{1.9999, 0}, 1}}};
  for (const std::vector<Set>& sets : cases) {
    EXPECT_EQ(Solve(Projecting({4, 3}, sets), 1e-6, {})->outcome, Outcome::kOptimal);
  }
  const auto touching = Projecting({4, 3}, {Ball{{0, 0}, 1}, Ball{{2, 0}, 1}});
  const Graph pair = Graph::Complete(2);
  for (const Method method : {Method::kAuto, Method::kRcd}) {
    const Answer answer = *Solve(touching, 1e-6, {.method = method, .graph = &pair});
    EXPECT_THAT(ReasonText(answer), testing::HasSubstr("only touch"));
    EXPECT_THAT(answer.point, Pointwise(DoubleNear(0.05), {1, 0}));
  }
}

// For pairs of a complete graph and one sigma, G is sigma / (N - 1) on the subspace. The test takes
// the distance from 0 to the one dual optimum for R, which is less, and so asks for more.
TEST(Projection, TheMeanErrorsStayUnderTheoremFiveOne) {
  constexpr int kAgents = 5;
  constexpr int kSeeds = 100;
  constexpr double kSigma = 2.0 / kAgents;
  const std::vector<Member> members = Projecting(
      {3, 5},
      {Half({1, 0}, 1), Half({0, 1}, 2), Half({1, 1}, 9), Half({-1, 0}, 9), Ball{{0, 0}, 9}});
  const Point best = {1, 2};
  // x_i is the gradient of g_i at the optimum, plus the set's share of 2 * (point - best).
  double square = 0;
  for (int i = 0; i < kAgents; ++i) {
    square +=
        std::pow(-2 * kSigma + (i == 0 ? 4 : 0), 2) + std::pow(-3 * kSigma + (i == 1 ? 6 : 0), 2);
  }
  const double radius_squared = square * (kAgents - 1) / kSigma;
  for (const int steps : {10, 100, 1000}) {
    double infeasibility = 0;
    double suboptimality = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      Random random(seed);
      std::vector<Multiplier> duals(members.begin(), members.end());
      for (int step = 0; step < steps; ++step) {
        const int a = random.Below(kAgents);
        const int b = (a + 1 + random.Below(kAgents - 1)) % kAgents;
        GroupSums pull(2);
        Point point(2);
        for (const int i : {a, b}) duals[i].AddTo(pull);
        pull.Meet(point);
        for (const int i : {a, b}) duals[i].Step(point);
      }
      double cost = 0;
      for (int i = 0; i < kAgents; ++i) {
        const Point& u = duals[i].u();
        infeasibility += kSigma * (std::pow(u[0] - best[0], 2) + std::pow(u[1] - best[1], 2));
        cost += members[i].Cost(u);
      }
      suboptimality += std::abs(cost - 13);
    }
    EXPECT_LE(infeasibility / kSeeds, 4 * radius_squared / steps);
    EXPECT_LE(suboptimality / kSeeds, 4 * radius_squared / (kAgents - 1) / std::sqrt(steps));
  }
}

}  // namespace
}  // namespace evenkeel::math::projection
