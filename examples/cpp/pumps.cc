// Two pumps, whose power grows with the cube of their flow, and a tanker share a demand for water.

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
