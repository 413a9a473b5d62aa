// Times the steps of rcd beside a bare loop that does only the draw and the arithmetic.
//
//   ninja -C build bench_rcd && build/bench_rcd
//
// Both take the same 20 N pair steps on a complete graph. The time of rcd runs
// from its first step to its last, with its checks of the cost. Set-up, which is mostly the bound
// and the certificates, is shown apart.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <new>
#include <vector>

#include "absl/strings/str_format.h"
#include "solver/allocation/solve.h"
#include "solver/base/check.h"
#include "solver/random.h"

namespace {
std::atomic<int64_t> allocations = 0;
}  // namespace

// Not inlined, or the compiler sees new paired with free.
[[gnu::noinline]] void* operator new(size_t size) {
  ++allocations;
  void* memory = std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept {
  std::free(memory);
}

namespace evenkeel {
namespace {

constexpr double kMostRatio = 1.5;
constexpr int64_t kStepsPerAgent = 20;

// The thread's own use of the processor is the clock that other programs disturb least.
double Now(clockid_t clock = CLOCK_THREAD_CPUTIME_ID) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

// The bare loop's agents hold all that it reads side by side.
struct BareQuadratic {
  double x, curvature, linear;
  double slope() const { return curvature * x + linear; }
};
struct BareSoftplus {
  double x, curvature, a, b, c, d;
  double slope() const { return a * (x - c) + b / (1 + std::exp(-b * (x - d))); }
};

BareQuadratic Bare(const math::Quadratic& cost) { return {0, 2 * cost.quadratic, cost.linear}; }
BareSoftplus Bare(const math::Softplus& cost) {
  return {0, cost.a + cost.b * cost.b / 4, cost.a, cost.b, cost.c, cost.d};
}

// Gives the seconds, and checks that it took the very steps that rcd took.
template <typename Form>
double BareLoop(const math::Problem& problem, const math::Solution& traded) {
  std::vector<decltype(Bare(Form()))> agents;
  agents.reserve(problem.devices.size());
  for (const math::Device& device : problem.devices)
    agents.push_back(Bare(std::get<Form>(device.curves[0].cost)));
  math::Random random(1);
  const double start = Now();
  for (int64_t step = 0; step < traded.steps; ++step) {
    auto& one = agents[random.Below(agents.size())];
    auto* other = &one;
    while (other == &one) other = &agents[random.Below(agents.size())];
    const double move = (other->slope() - one.slope()) / (one.curvature + other->curvature);
    one.x += move;
    other->x -= move;
  }
  const double seconds = Now() - start;
  for (size_t i = 0; i < agents.size(); ++i) EK_CHECK(std::abs(agents[i].x - traded.x[i]) < 1e-6);
  return seconds;
}

struct Timing {
  math::Solution solution;
  double stepping = 0;
  // The same by the wall clock.
  double elapsed = 0;
  double whole = 0;
  int64_t allocations = 0;
};

Timing TimeRcd(const math::Problem& problem, int threads, int64_t steps) {
  const math::Graph graph = math::Graph::Complete(static_cast<int>(problem.devices.size()));
  Timing timing;
  double first = 0;
  double first_on_wall = 0;
  int64_t allocated = 0;
  const auto on_progress = [&](const math::Progress& progress) {
    if (progress.objective && first == 0) {
      first = Now();
      first_on_wall = Now(CLOCK_MONOTONIC);
      allocated = allocations;
    }
    timing.stepping = Now() - first;
    timing.elapsed = Now(CLOCK_MONOTONIC) - first_on_wall;
    timing.allocations = allocations - allocated;
    return math::StopRequest::kNone;
  };
  const double start = Now();
  timing.solution = math::Solve(problem, {.method = math::Method::kRcd,
                                          .graph = &graph,
                                          .max_steps = steps,
                                          .threads = threads,
                                          .on_progress = on_progress})
                        .value();
  timing.whole = Now() - start;
  return timing;
}

template <typename Form, typename Draw>
bool Compare(const char* name, int agents, int repeats, const Draw& draw) {
  math::Problem problem = {
      .market = {.tolerance = 1e-12}, .total = {0}, .names = std::vector<std::string>(agents)};
  math::Random random(2);
  problem.devices.resize(agents);
  for (math::Device& device : problem.devices) device.curves = {{.cost = draw(random)}};
  const int64_t steps = kStepsPerAgent * agents;

  Timing best = {.stepping = math::kInfinity};
  double bare = math::kInfinity;
  double serial = math::kInfinity;
  double parallel = math::kInfinity;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    Timing timing = TimeRcd(problem, 1, steps);
    EK_CHECK(timing.solution.steps == steps);
    bare = std::min(bare, BareLoop<Form>(problem, timing.solution));
    serial = std::min(serial, timing.elapsed);
    parallel = std::min(parallel, TimeRcd(problem, 2, steps).elapsed);
    if (timing.stepping < best.stepping) best = std::move(timing);
  }
  const double each = 1e9 / static_cast<double>(steps);
  const bool met = best.stepping <= kMostRatio * bare && best.allocations == 0;
  absl::PrintF("%-9s %9d %10d %8.1f %8.1f %6.2f %13.2f %9.3f %11d  %s\n", name, agents, steps,
               bare * each, best.stepping * each, best.stepping / bare, serial / parallel,
               best.whole - best.stepping, best.allocations, met ? "met" : "MISSED");
  static_cast<void>(std::fflush(stdout));
  return met;
}

bool CompareAll() {
  const auto softplus = [](math::Random& random) {
    return math::Softplus{random.Uniform(0, 15), random.Uniform(-15, 15), random.Uniform(-15, 15),
                          random.Uniform(-15, 15)};
  };
  const auto quadratic = [](math::Random& random) {
    return math::Quadratic{random.Uniform(0.1, 15), random.Uniform(-100, 100)};
  };
  absl::PrintF(
      "costs        agents      steps  bare ns   rcd ns  ratio 2-thread gain  set-up s "
      "allocations\n");
  bool met = true;
  for (const auto& [agents, repeats] : {std::pair{10'000, 9}, {1'000'000, 1}}) {
    met &= Compare<math::Softplus>("softplus", agents, repeats, softplus);
    met &= Compare<math::Quadratic>("quadratic", agents, repeats, quadratic);
  }
  absl::PrintF("limit: a ratio of at most %.1f, and no allocation\n", kMostRatio);
  return met;
}

}  // namespace
}  // namespace evenkeel

int main() { return evenkeel::CompareAll() ? 0 : 1; }
