#include "solver/network/solve.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "solver/base/status_macros.h"
#include "solver/network/dual.h"
#include "solver/network/pricer.h"
#include "solver/termination.h"

namespace evenkeel::math::network {
namespace {

// `advance` takes some steps and gives the prices. In `pass` steps each moves about once.
Answer Search(const Flows& flows, Certifier& certifier, const BlockOptions& options, int64_t pass,
              const std::function<std::vector<double>(int64_t)>& advance) {
  const Answer& answer = certifier.answer();
  int64_t steps = 0;
  for (int64_t stretch = 0;; stretch = pass * std::clamp<int64_t>(steps / pass / 8, 4, 64)) {
    stretch = std::min(stretch, options.max_steps - steps);
    steps += stretch;
    certifier.Begin(advance(stretch), steps, pass);
    while (!certifier.Take(flows.Quote(certifier.prices(), certifier.shares()))) {
    }
    if (answer.outcome) return answer;
    Progress progress{.steps = steps};
    if (answer.plan) {
      progress.objective = answer.plan->cost;
      progress.gap = RelativeGap(answer.plan->cost, answer.bound);
    }
    const StopRequest stop_request = ReportProgress(options.on_progress, progress);
    if (stop_request == StopRequest::kNone) continue;
    Answer stopped = answer;
    stopped.SetTermination(Decide({}, {.stop_request = stop_request}));
    return stopped;
  }
}

}  // namespace

absl::StatusOr<Answer> Solve(const Network& network, const BlockOptions& options) {
  const size_t links = network.capacities.size();
  Flows flows(network.flows, links);
  Certifier certifier(network.names, network.capacities, options.tolerance, options.max_steps);
  while (true) {
    EK_ASSIGN_OR_RETURN(const auto headroom, certifier.Confine(flows.Measure()));
    if (!headroom) break;
    flows.Confine(*headroom);
  }
  if (certifier.answer().outcome) return certifier.answer();

  if (options.method) {
    const Dual dual(flows, network.capacities);
    BlockDescent descent(dual.problem(), *options.method, options.tau, options.seed,
                         options.threads);
    return Search(flows, certifier, options, descent.steps_per_pass(), [&](int64_t steps) {
      while (steps-- > 0) descent.Step();
      descent.MoveTo(descent.x());
      return descent.x();
    });
  }
  std::vector<Pricer> pricers(links);
  std::vector<double> prices(links);
  std::vector<double> reach(links);
  Demand demand;
  return Search(flows, certifier, options, 1, [&](int64_t steps) {
    while (steps-- > 0) {
      std::ranges::transform(pricers, prices.begin(), &Pricer::posted);
      std::ranges::transform(pricers, reach.begin(), &Pricer::reach);
      flows.Respond(prices, reach, demand);
      for (size_t link = 0; link < links; ++link) {
        pricers[link].Step(network.capacities[link], demand.load[link], demand.stiffness[link]);
      }
    }
    std::ranges::transform(pricers, prices.begin(), &Pricer::price);
    return prices;
  });
}

}  // namespace evenkeel::math::network
