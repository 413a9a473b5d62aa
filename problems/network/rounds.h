// One agent's share of the rounds of a network. A round has two *phases*: in the odd one an agent
// moves the prices of its links, and in the even one its flows respond to the prices on their
// routes. Its *peers* are the agents that share a link with it, and may include itself. It takes a
// phase once all peers have finished the one before, so without faults a team makes the same steps
// as `solve`.

#ifndef EVENKEEL_PROBLEMS_NETWORK_ROUNDS_H_
#define EVENKEEL_PROBLEMS_NETWORK_ROUNDS_H_

#include <cstdint>
#include <vector>

#include "problems/network/channel.h"
#include "problems/team/worker.h"
#include "solver/network/pricer.h"
#include "solver/network/solve.h"
#include "solver/random.h"

namespace evenkeel::problems {

class NetworkRounds {
 public:
  // `plan` has been checked, and the limits of `flows` are narrowed as it says. `from` is the
  // stored record, with a price for each owned link.
  NetworkRounds(v1::NetworkPlan plan, math::network::Flows flows, std::vector<double> capacities,
                const v1::NetworkRecord& from, WorkerContext& context);

  const math::network::Flows& flows() const { return flows_; }
  int64_t phase() const { return phase_; }
  // The steps that the prices have taken.
  int64_t steps() const { return std::max<int64_t>(phase_ - 1, 0) / 2; }
  std::vector<double> Prices() const;

  void Hear(int agent, const v1::NetworkNews& news);
  // Returns when to be called again.
  runtime::Time Advance(runtime::Time now);

 private:
  // The numbers that the peer with this index has sent, two for each link. For the agent itself
  // they are those that it has set.
  const double* PricesFrom(int peer) const;
  const double* LoadsFrom(int peer) const;
  bool IsSelf(int peer) const { return plan_.peers(peer).agent() == context_.self(); }

  void MovePrices();
  // The owned links that the published methods move in this step.
  std::vector<int> Drawn() const;
  void PostPrices();
  void PostLoads();
  void Send(int peer, bool all, bool again);

  const v1::NetworkPlan plan_;
  const math::network::Flows flows_;
  const std::vector<double> capacities_;
  const math::BlockOptions options_;
  WorkerContext& context_;
  // A channel for each peer, and a pricer for each owned link.
  std::vector<NetworkChannel> channels_;
  std::vector<math::network::Pricer> pricers_;
  // Under prcd and pcdm, what this agent's flows add to the step weight of each link that they use.
  std::vector<double> weights_;
  int64_t phase_;
  // When to ask the peers that are behind again, and the wait before that, which doubles.
  runtime::Time remind_at_ = runtime::kLongAgo;
  runtime::Duration retry_delay_{0};
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_ROUNDS_H_
