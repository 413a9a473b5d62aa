// The methods for a fit by rows in which all agents go in rounds. Each round, an agent sends an
// offer to its neighbours, and then takes a step of size 1 / (l2 * t), where t counts the rounds.
// The equations are those of Ghassemi and Sarwate:
//
// - pscd-broadcast (10): each agent offers one sampled coordinate of its gradient, and all step
//   along the mean of the offers.
// - averaging-sync (11), (12): neighbours average the one coordinate that an oracle draws for all,
//   and then each steps along its own gradient.
// - averaging-async (Algorithm 2): likewise, but each agent draws its own coordinate, and its
//   neighbours reply with their values of it.
// - averaging-full: the baseline of Nedic and Ozdaglar, which averages whole vectors.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_
#define EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/fit/rows/shard.h"
#include "solver/graph/graph.h"

namespace evenkeel::math::rows {

// What an agent sends to all its neighbours in one round: consecutive coordinates from `index` on.
// That is a single coordinate, except under averaging-full.
struct Offer {
  uint32_t index = 0;
  std::vector<double> values;
};

// Returns the coordinate that all agents average in this round under averaging-sync.
uint32_t OracleDraw(uint64_t seed, int64_t round, size_t size);

// Returns the Metropolis weight of an edge, which is the same at both its ends.
double MixingWeight(const Graph& graph, int a, int b);

// One agent. All its random draws follow from the seed, its number and the round. So it computes
// the same under any timing, and can repeat the previous round's messages for a neighbour that
// missed them.
class Averager {
 public:
  struct State {
    // The agent's answer: the mean of its estimates so far, as in equation (24).
    std::vector<double> TimeAverage() const;

    // The number of finished rounds, which is also the number of the present one.
    int64_t round = 0;
    // The agent's model at the start of the present round, and at the start of the previous one.
    std::vector<double> estimate;
    std::vector<double> previous;
    // The sum of the estimates that the finished rounds began with.
    std::vector<double> sum;
  };

  // `shard` must outlive it.
  Averager(const Shard& shard, const Graph& graph, int self);

  const State& state() const { return state_; }
  // Resumes from a stored state. Returns false, and changes nothing, if its sizes are wrong.
  bool Restore(State state);

  // Returns this agent's offer in `round`, which must be the present round or the previous one.
  // `oracle` is that round's OracleDraw, and is used only by averaging-sync.
  Offer OfferIn(int64_t round, uint32_t oracle);
  // Under averaging-async: returns the reply to a neighbour's offer in one of those two rounds.
  double ReplyIn(int64_t round, uint32_t index) const { return EstimateIn(round)[index]; }
  // Whether a received offer has the size that this method gives it, and lies within the model.
  bool Fits(const Offer& offer) const;

  // Finishes the round. `offers` has one offer from each neighbour, in the graph's order. Under
  // averaging-async, `replies` has their replies to `own`.
  void Step(const Offer& own, std::span<const Offer> offers, std::span<const double> replies);

 private:
  const std::vector<double>& EstimateIn(int64_t round) const;
  Random DrawsIn(int64_t round) const;
  void Mix(const Offer& own, std::span<const Offer> offers, std::span<const double> replies);

  const Shard& shard_;
  const Settings& settings_;
  const int self_;
  // The MixingWeight of the edge to each neighbour.
  std::vector<double> weights_;
  State state_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_
