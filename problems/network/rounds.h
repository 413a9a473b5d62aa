// One agent's part in the rounds of a network. In an odd phase it moves the prices of its links,
// and in an even one its flows answer all prices on their routes. It takes a phase when all its
// peers have finished the one before, so without faults a team makes the steps of `solve`.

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
  // `plan` has been checked, and `flows` are confined as it says. `from` has a price for each link.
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
  // What the peer with this index has for this agent, which for itself is what it has set.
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
  // One for each peer.
  std::vector<NetworkChannel> channels_;
  std::vector<math::network::Pricer> pricers_;
  // Under a published method: this agent's flows' part of each used link's step weight.
  std::vector<double> weights_;
  int64_t phase_;
  runtime::Time remind_at_ = runtime::kLongAgo;
  runtime::Duration patience_{0};
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_ROUNDS_H_
