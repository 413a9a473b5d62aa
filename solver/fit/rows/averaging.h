// The methods of Ghassemi and Sarwate that go in rounds: pscd-broadcast (10), averaging-sync (11,
// 12), averaging-async (Algorithm 2), and Nedic and Ozdaglar's averaging-full.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_
#define EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/fit/rows/shard.h"
#include "solver/graph/graph.h"

namespace evenkeel::math::rows {

// What an agent sends to all its neighbours in one round: the values from `index` on. That is one
// value, except under averaging-full.
struct Offer {
  uint32_t index = 0;
  std::vector<double> values;
};

// The coordinate that the oracle of averaging-sync draws for a round.
uint32_t OracleDraw(uint64_t seed, int64_t round, size_t size);

// The Metropolis weight of an edge, which is the same at both ends.
double MixingWeight(const Graph& graph, int a, int b);

// One agent. All its draws follow from the seed, its number and the round, so it does the same
// under any timing, and can repeat the last round's messages for a neighbour that missed them.
class Averager {
 public:
  struct State {
    // (24), which is its answer.
    std::vector<double> TimeAverage() const;

    // The rounds that it has finished, which is also the number of the present one.
    int64_t round = 0;
    // As the present round and the one before found it.
    std::vector<double> estimate;
    std::vector<double> previous;
    // Of the estimates that the finished rounds began with.
    std::vector<double> sum;
  };

  // `shard` outlives it.
  Averager(const Shard& shard, const Graph& graph, int self);

  const State& state() const { return state_; }
  // False, with nothing changed, if the sizes are wrong.
  bool Restore(State state);

  // For the present round or the one before. Only averaging-sync uses `oracle`.
  Offer OfferIn(int64_t round, uint32_t oracle);
  // Under averaging-async: the answer to a neighbour's offer in one of those two rounds.
  double ReplyIn(int64_t round, uint32_t index) const { return EstimateIn(round)[index]; }
  // Whether an offer has the shape that this method gives it.
  bool Fits(const Offer& offer) const;

  // Finishes the round. `offers` are the neighbours', in their order, and under averaging-async
  // `replies` are their answers to `own`.
  void Step(const Offer& own, std::span<const Offer> offers, std::span<const double> replies);

 private:
  const std::vector<double>& EstimateIn(int64_t round) const;
  Random DrawsIn(int64_t round) const;
  void Mix(const Offer& own, std::span<const Offer> offers, std::span<const double> replies);

  const Shard& shard_;
  const Settings& settings_;
  const int self_;
  // For each neighbour.
  std::vector<double> weights_;
  State state_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_AVERAGING_H_
