#include "faults/sim/simulate.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "faults/sim/fault_injector.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::sim {
namespace {

using v1::Fault;

constexpr runtime::Duration kPoll = std::chrono::milliseconds(50);
// How long a cluster may take to finish once its faults have ended.
constexpr runtime::Duration kPatience = std::chrono::seconds(120);
constexpr double kLeastRolls = 2;
constexpr size_t kFailuresKept = 10;
constexpr int kFailuresTraced = 3;
constexpr size_t kTraceLines = 40;

v1::FaultPlan DrawPlan(const problems::Input& input, const SimulationOptions& options,
                       math::Random& random) {
  // Joins and releases are listed twice, since only they make a settled cluster move amounts again.
  faults::FaultDistribution distribution{
      .kinds = {Fault::KIND_KILL, Fault::KIND_KILL, Fault::KIND_KILL, Fault::KIND_LOSE_STORE,
                Fault::KIND_LOSE_STORE, Fault::KIND_PAUSE, Fault::KIND_FULL_DISK,
                Fault::KIND_PARTITION, Fault::KIND_ONE_WAY, Fault::KIND_LOSS, Fault::KIND_REPEAT,
                Fault::KIND_DELAY, Fault::KIND_DRIFT, Fault::KIND_JOIN, Fault::KIND_JOIN,
                Fault::KIND_RELEASE, Fault::KIND_RELEASE, Fault::KIND_MOVE},
      .count = 1 + random.Below(8),
      .gap = 0.3,
      .longest = 3.5};
  if (options.team) {
    const problems::TeamInput& team_input = options.team->team_input;
    std::erase(distribution.kinds, Fault::KIND_RELEASE);
    // If the owner of a link joined late, the other agents' routes would lead nowhere until then.
    const auto owns_links = [](const problems::Part& part) { return !part.agent.links().empty(); };
    if (!problems::IsOpen(*team_input.kind, team_input.roster) ||
        std::ranges::any_of(team_input.parts, owns_links)) {
      std::erase(distribution.kinds, Fault::KIND_JOIN);
    }
    return faults::RandomPlan(distribution, team_input.Names(), random);
  }
  // Without the joiners, the roster might have no path of `tau` agents.
  if (input.scenario.tau() > 2) std::erase(distribution.kinds, Fault::KIND_JOIN);
  return faults::RandomPlan(distribution, input.problem.names, random);
}

// Returns the time in seconds by which the last fault has ended and the last update has been sent.
double EndOf(const v1::FaultPlan& plan) {
  const std::vector<faults::FaultEvent> timeline = faults::Timeline(plan);
  double end = timeline.empty() ? 0 : timeline.back().at;
  for (const v1::FaultPlan::Update& update : plan.updates()) end = std::max(end, update.at());
  return end;
}

// Adds updates to half the plans, and a rolling horizon to half of those whose scenario allows one.
// Both need the method "auto", since only a clearing is sure to end within a period.
void DrawLiveParts(const v1::Scenario& scenario, math::Random random, v1::FaultPlan& plan) {
  if (scenario.method() != "auto" || scenario.has_max_steps()) return;
  if (scenario::Rolls(scenario) && random.Chance(0.5)) {
    plan.set_period_seconds(std::round(random.Uniform(300, 1500)) / 1000);
  }
  if (random.Chance(0.5)) {
    faults::AddRandomUpdates(scenario, 1 + random.Below(6), EndOf(plan) + 0.2, random, plan);
  }
}

// Lengthens the periods, as an operator would whose cluster is too large to clear within one.
void SlowDown(World& world) {
  v1::Scenario& roster = world.roster().scenario;
  roster.set_speed(roster.speed() / 8);
  world.Trace("the coordinator is restarted with an eighth of the speed");
  world.checker().FaultsBegan();
  world.Kill(world.nodes().front());
  world.Start(world.nodes().front());
}

// Returns why the cluster is not finished, or an empty string if it is.
std::string Unfinished(const problems::Input& input, World& world, const FaultInjector& injector) {
  if (!injector.done()) return "a release is not through";
  const std::optional<v1::ClusterStatus> status = world.Status();
  if (!status) return "the coordinator does not answer";
  if (world.team()) return world.team()->Unfinished(*status);
  const v1::Result& result = status->result();
  const bool may_stop = input.scenario.method() == "rcd" || input.scenario.has_max_steps();
  if (result.status() == v1::STATUS_WORKING ||
      (result.status() == v1::STATUS_STOPPED && !may_stop)) {
    return result.reason();
  }
  const auto on = [&](const std::string& name) { return !injector.IsOff(name); };
  const auto listed = [&](const v1::AgentPlan& plan) { return on(plan.name()); };
  if (result.agents_size() != std::ranges::count_if(input.problem.names, on) ||
      !std::all_of(result.agents().begin(), result.agents().end(), listed) ||
      status->members_size() != result.agents_size()) {
    return "its members are not the agents that are running";
  }
  return world.checker().Confirms(*status) ? ""
                                           : "the stores or the setpoints differ from the plan";
}

void AddFailure(const problems::Input& input, const SimulationOptions& options, uint64_t seed,
                const SeedOutcome& outcome, v1::SimulationReport& report) {
  v1::SimulationReport::Failure& failure = *report.add_failures();
  failure.set_seed(seed);
  failure.set_reason(std::string(outcome.verdict.message()));
  *failure.mutable_plan() = outcome.plan;
  if (report.failures_size() > kFailuresTraced) return;
  // Tracing is slow, so it is off in the first run. Running the seed again repeats it exactly.
  std::deque<std::string> tail;
  faults::ResultAudit results(input);
  SimulateSeed(input, options, seed, results, [&](const std::string& line) {
    if (tail.size() == kTraceLines) tail.pop_front();
    tail.push_back(line);
  });
  runtime::Fill(failure.mutable_trace(), tail);
}

}  // namespace

std::vector<std::string> AgentNames(const problems::Input& input,
                                    const SimulationOptions& options) {
  return options.team ? options.team->team_input.Names() : input.problem.names;
}

SeedOutcome SimulateSeed(const problems::Input& input, const SimulationOptions& options,
                         uint64_t seed, faults::ResultAudit& results,
                         const std::function<void(const std::string&)>& trace) {
  // The seed is scrambled first, since neighbouring seeds would share all but a few of their draws.
  math::Random random(math::Random(seed).Bits());
  SeedOutcome outcome{.plan = options.plan ? *options.plan : DrawPlan(input, options, random)};
  if (!options.plan && !options.team) {
    DrawLiveParts(input.scenario, math::Random(~math::Random(seed).Bits()), outcome.plan);
  }
  WorldOptions world_options =
      OptionsFor(outcome.plan, AgentNames(input, options), !options.plan && random.Chance(0.25));
  world_options.seed = random.Bits();
  world_options.make_agent = options.make_agent;
  world_options.team = options.team.get();
  world_options.trace = trace;
  World world(input, results, std::move(world_options));
  const FaultInjector injector(world, outcome.plan, /*align_with_gifts=*/!options.plan);

  const double period = outcome.plan.period_seconds();
  // A team may finish before its faults end, so its status is polled from the start to count its
  // bytes.
  const auto counting = [&] { return options.team && outcome.bytes == 0; };
  const auto look = [&] {
    const auto status = counting() || options.on_status ? world.Status() : std::nullopt;
    if (!status) return;
    if (options.on_status) options.on_status(*status, world.now());
    if (counting() && status->result().status() != v1::STATUS_WORKING) {
      outcome.bytes = status->result().counts().bytes();
    }
  };
  runtime::Duration left =
      runtime::FromSeconds(std::max(EndOf(outcome.plan), kLeastRolls * period));
  for (; (counting() || options.on_status) && left > kPoll; left -= kPoll) {
    world.RunFor(kPoll);
    look();
  }
  world.RunFor(left);
  const runtime::Time healed = world.now();
  bool may_slow_down = !options.plan && period > 0;
  Checker& checker = world.checker();
  while (checker.verdict().ok()) {
    world.RunFor(kPoll);
    if (!checker.verdict().ok()) break;
    look();
    const std::string reason = Unfinished(input, world, injector);
    if (reason.empty()) break;
    if (world.now() - healed > kPatience / 4 && std::exchange(may_slow_down, false))
      SlowDown(world);
    if (world.now() - healed < kPatience) continue;
    checker.Fail(absl::InternalError(absl::StrCat("not live: ", runtime::ToSeconds(kPatience),
                                                  " s after the last fault, ", reason)));
  }
  outcome.gifts = world.transfers();
  outcome.rolls = checker.rolls();
  outcome.updates = checker.updates();

  outcome.verdict = checker.verdict();
  outcome.events = world.events();
  outcome.duration = world.now();
  outcome.recovery = world.now() - healed;
  return outcome;
}

v1::SimulationReport Simulate(const problems::Input& input, const SimulationOptions& options,
                              SeedRange seeds, int threads,
                              const std::function<bool(int64_t)>& keep_going) {
  v1::SimulationReport report;  // Guarded by mutex.
  report.set_seeds(0);
  report.set_failed(0);
  std::map<uint64_t, SeedOutcome> failures;  // Guarded by mutex.
  std::mutex mutex;
  std::atomic<uint64_t> taken = 0;
  std::atomic<bool> stopped = false;
  const auto work = [&](bool leads) {
    faults::ResultAudit results(input);
    for (uint64_t offset = 0; !stopped && (offset = taken++) <= seeds.last - seeds.first;) {
      SeedOutcome outcome = SimulateSeed(input, options, seeds.first + offset, results);
      const std::scoped_lock lock(mutex);
      report.set_seeds(report.seeds() + 1);
      report.set_faults(report.faults() + outcome.plan.faults_size());
      report.set_events(report.events() + outcome.events);
      report.set_gifts(report.gifts() + outcome.gifts);
      report.set_rolls(report.rolls() + outcome.rolls);
      report.set_updates(report.updates() + outcome.updates);
      if (options.team) report.set_bytes(report.bytes() + outcome.bytes);
      report.set_simulated_seconds(report.simulated_seconds() +
                                   runtime::ToSeconds(outcome.duration));
      if (outcome.verdict.ok()) {
        report.set_slowest_recovery(
            std::max(report.slowest_recovery(), runtime::ToSeconds(outcome.recovery)));
      } else {
        report.set_failed(report.failed() + 1);
        failures.emplace(seeds.first + offset, std::move(outcome));
        if (failures.size() > kFailuresKept) failures.erase(std::prev(failures.end()));
      }
      if (leads && !keep_going(report.seeds())) stopped = true;
    }
  };
  {
    std::vector<std::jthread> others;
    for (int thread = 1; thread < threads; ++thread) others.emplace_back(work, false);
    work(true);
  }
  if (report.gifts() == 0 && report.failed() == 0) {
    report.set_failed(report.seeds());
    failures[seeds.first].verdict =
        absl::InternalError("nothing was tested: no agent gave anything");
  }
  if (options.team) {
    report.set_messages(report.gifts());
    report.clear_gifts();
    report.clear_rolls();
    report.clear_updates();
  }
  for (const auto& [seed, outcome] : failures) AddFailure(input, options, seed, outcome, report);
  return report;
}

}  // namespace evenkeel::sim
