// Shares a demand for water among two pumps and a tanker at least cost. A pump's cost grows with
// the cube of its flow, which shows how to pass a cost function of your own.

#include <evenkeel/solver.h>

#include <cstdio>

namespace solver = evenkeel::solver;

solver::Function Pump(double factor) {
  return {.value = [factor](double flow) { return factor * flow * flow * flow; },
          .slope = [factor](double flow) { return 3 * factor * flow * flow; }};
}

int main() {
  const solver::Problem problem = {
      .total = 10,
      .agents = {{.name = "new pump", .max = 8, .cost = Pump(1)},
                 {.name = "old pump", .max = 8, .cost = Pump(4)},
                 {.name = "tanker", .cost = solver::Quadratic{.linear = 48}}}};
  const solver::Result result = solver::Solve(problem);
  for (size_t i = 0; i < result.x.size(); ++i) {
    std::printf("%s: %.1f\n", problem.agents[i].name.c_str(), result.x[i]);
  }
  return result.status == solver::Status::kOptimal ? 0 : 1;
}
