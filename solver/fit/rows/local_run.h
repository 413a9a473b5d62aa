// All agents of a method in one process.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_LOCAL_RUN_H_
#define EVENKEEL_SOLVER_FIT_ROWS_LOCAL_RUN_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/fit/rows/averaging.h"
#include "solver/fit/rows/certifier.h"
#include "solver/fit/rows/edge.h"
#include "solver/graph/graph.h"

namespace evenkeel::math::rows {

// The agents' rows, each as a Shard.
class Shards {
 public:
  // Agent i has the next row_counts[i] rows.
  Shards(const Dataset& data, std::span<const int> row_counts, Settings settings);
  Shards(const Shards&) = delete;
  Shards& operator=(const Shards&) = delete;

  const Settings& settings() const { return settings_; }
  const Census& whole() const { return whole_; }
  int size() const { return whole_.agents; }
  const Shard& operator[](int agent) const { return shards_[agent]; }
  // The stored values of all agents.
  size_t entries() const { return entries_; }

 private:
  const Settings settings_;
  const size_t entries_;
  Census whole_;
  std::deque<Dataset> parts_;
  std::deque<Shard> shards_;
};

// As even as they can be, and as a cluster deals them.
std::vector<int> EvenRowCounts(int rows, int agents);

// Is shown every message that a cluster would send, on the caller's thread. Rounds count from 0.
class Meter {
 public:
  virtual ~Meter() = default;

  // `moves` counts those of its edge, with this one.
  virtual void Moved(uint64_t /*moves*/, const Move& /*move*/) {}
  // To each of so many neighbours.
  virtual void Offered(int64_t /*round*/, const Offer& /*offer*/, int /*neighbours*/) {}
  virtual void Replied(int64_t /*round*/, const Offer& /*reply*/) {}
  // One agent's part in a check.
  virtual void Checked(std::span<const double> /*estimate*/, const Query& /*query*/,
                       const Evaluation& /*evaluation*/) {}
};

class LocalRun {
 public:
  // All three outlive it. Only under kPscdStar does the outcome depend on `threads`.
  static std::unique_ptr<LocalRun> Make(const Shards& shards, const Graph& graph, Meter& meter,
                                        int threads);
  virtual ~LocalRun() = default;

  // Does a round, or some milliseconds of updates, but goes no further than the goal's steps.
  virtual Reached Advance(const Goal& goal) = 0;
  virtual int64_t steps() const = 0;
  // Each agent's answer, or the one that they share.
  virtual std::vector<std::vector<double>> Estimates() const = 0;
  // Under kPscdStar: the most that was seen.
  virtual std::optional<int64_t> staleness() const { return std::nullopt; }

 protected:
  Reached StepsReached(const Goal& goal) const {
    return steps() >= goal.steps ? Reached::kSteps : Reached::kNothing;
  }
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_LOCAL_RUN_H_
