// A durable pair trade between two real agents over gRPC, beside its floor: two bare round trips on
// a stream and two bare SQLite commits. It may take at most 2.5 times the floor.
//
//   ninja -C build bench_trade && build/bench_trade [FOLDER]
//
// The stores go in FOLDER, which should be on a real disk. Default: the temporary folder.

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <iostream>
#include <thread>
#include <vector>

#include "absl/strings/str_format.h"
#include "agent/service/agent_node.h"
#include "bare_stream.h"
#include "coordinator/service/coordinator_node.h"
#include "problems/read_input.h"
#include "runtime/storage/database.h"
#include "solver/base/check.h"

namespace evenkeel {
namespace {

constexpr int kRounds = 5;
constexpr runtime::Duration kWindow = std::chrono::seconds(1);
constexpr double kMostRatio = 2.5;

// The curvature bound is 20 million times the true curvature, so every trade gains a little.
constexpr char kScenario[] = R"(
method: rcd
agents:
  - {name: a, share: {cost: {softplus: {a: 0.001, b: 300, c: -500, d: 10000}}}}
  - {name: b, share: {cost: {softplus: {a: 0.001, b: 300, c: 500, d: 10000}}}}
)";

class Pair {
 public:
  explicit Pair(const std::filesystem::path& folder) {
    const problems::Input input =
        problems::ParseScenario(kScenario, "scenario", problems::Reading::kCluster).value();
    coordinator_ =
        coordinator::CoordinatorNode::Start(input, {.state = folder / "coordinator"}).value();
    for (const v1::Agent& agent : input.scenario.agents()) {
      agent::AgentNodeOptions options = {.agents = {agent},
                                         .state = folder / agent.name(),
                                         .coordinator = coordinator_->address()};
      if (agents_.empty()) options.on_setpoint = std::bind_front(&Pair::Count, this);
      agents_.push_back(agent::AgentNode::Start(std::move(options)).value());
    }
  }

  // The two trade without a break, so this includes their random waits and their collisions.
  double SecondsPerTrade() {
    EK_CHECK(coordinator_->Pause(false).ok());
    std::this_thread::sleep_for(kWindow);
    const runtime::Time start = net::Uptime();
    const int64_t before = trades_;
    std::this_thread::sleep_for(kWindow);
    const int64_t trades = trades_ - before;
    const double seconds = runtime::ToSeconds(net::Uptime() - start);
    EK_CHECK(trades > 0);
    EK_CHECK(coordinator_->Pause(true).ok());
    while (!coordinator_->GetStatus().value().quiet()) std::this_thread::sleep_for(kWindow / 100);
    return seconds / static_cast<double>(trades);
  }

 private:
  // Only a trade that is stored moves a setpoint.
  absl::Status Count(const v1::Setpoint& setpoint) {
    if (!setpoint.x().empty() && std::exchange(x_, setpoint.x(0)) != setpoint.x(0)) ++trades_;
    return absl::OkStatus();
  }

  double x_ = 0;
  std::atomic<int64_t> trades_ = 0;
  std::unique_ptr<coordinator::CoordinatorNode> coordinator_;
  std::vector<std::unique_ptr<agent::AgentNode>> agents_;
};

template <typename Action>
double SecondsPer(const Action& action) {
  const runtime::Time start = net::Uptime();
  int count = 0;
  for (; net::Uptime() - start < kWindow; ++count) action();
  return runtime::ToSeconds(net::Uptime() - start) / count;
}

double SecondsPerRoundTrip() {
  BareStream stream;
  return SecondsPer([&] { stream.RoundTrip(); });
}

double SecondsPerCommit(const std::filesystem::path& file) {
  storage::Database database =
      storage::Database::Open(file, storage::Database::Access::kCreate).value();
  for (const char* statement :
       {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL", "PRAGMA wal_autocheckpoint = 256",
        "CREATE TABLE IF NOT EXISTS one AS SELECT 0 AS n"}) {
    EK_CHECK(database.Run(statement).ok());
  }
  return SecondsPer([&] { EK_CHECK(database.Run("UPDATE one SET n = n + 1").ok()); });
}

double MedianRatio(const std::filesystem::path& folder) {
  Pair pair(folder);
  std::vector<double> ratios;
  std::cout << "microseconds: trade  round trip  commit   floor   ratio\n";
  for (int round = 0; round < kRounds; ++round) {
    const double trade = 1e6 * pair.SecondsPerTrade();
    const double round_trip = 1e6 * SecondsPerRoundTrip();
    const double commit = 1e6 * SecondsPerCommit(folder / "bare.db");
    const double floor = 2 * round_trip + 2 * commit;
    ratios.push_back(trade / floor);
    std::cout << absl::StrFormat("%19.0f %11.0f %7.0f %7.0f %7.2f\n", trade, round_trip, commit,
                                 floor, ratios.back());
  }
  std::ranges::sort(ratios);
  return ratios[kRounds / 2];
}

}  // namespace
}  // namespace evenkeel

int main(int argc, char** argv) {
  std::string folder =
      (argc > 1 ? argv[1] : std::filesystem::temp_directory_path()) / "trade-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    std::cerr << "usage: bench_trade [FOLDER], where the folder can be written\n";
    return 2;
  }
  const double ratio = evenkeel::MedianRatio(folder);
  std::filesystem::remove_all(folder);
  const bool met = ratio <= evenkeel::kMostRatio;
  std::cout << absl::StrFormat("median ratio %.2f (at most %.1f): %s\n", ratio,
                               evenkeel::kMostRatio, met ? "met" : "MISSED");
  return met ? 0 : 1;
}
