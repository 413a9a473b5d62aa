// Runs all agents of a fit by rows in one process, for `solve`. The agents compute the same as on a
// cluster, but their messages are function calls.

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

// A data set divided by rows, with one Shard for each agent.
class Shards {
 public:
  // Agent 0 gets the first row_counts[0] rows, agent 1 the next row_counts[1], and so on.
  Shards(const Dataset& data, std::span<const int> row_counts, Settings settings);
  Shards(const Shards&) = delete;
  Shards& operator=(const Shards&) = delete;

  const Settings& settings() const { return settings_; }
  const Census& whole() const { return whole_; }
  int size() const { return whole_.agents; }
  const Shard& operator[](int agent) const { return shards_[agent]; }
  // The number of stored values in all shards together.
  size_t entries() const { return entries_; }

 private:
  const Settings settings_;
  const size_t entries_;
  Census whole_;
  std::deque<Dataset> parts_;
  std::deque<Shard> shards_;
};

// Divides the rows as evenly as possible, in the same way as a cluster does.
std::vector<int> EvenRowCounts(int rows, int agents);

// An observer that is shown every message that a cluster would send. It is called on the thread
// that runs the fit. Rounds count from 0.
class Meter {
 public:
  virtual ~Meter() = default;

  // `moves` is the number of moves on that edge, including this one.
  virtual void Moved(uint64_t /*moves*/, const Move& /*move*/) {}
  // An agent has sent the offer to each of its `neighbours`.
  virtual void Offered(int64_t /*round*/, const Offer& /*offer*/, int /*neighbours*/) {}
  virtual void Replied(int64_t /*round*/, const Offer& /*reply*/) {}
  // One agent's part in a check for optimality: its estimate, the query, and its answer to that.
  virtual void Checked(std::span<const double> /*estimate*/, const Query& /*query*/,
                       const Evaluation& /*evaluation*/) {}
};

// One method, with all its agents.
class LocalRun {
 public:
  // Makes the run for shards.settings().method. `shards`, `graph` and `meter` must outlive it. The
  // outcome depends on `threads` only under kPscdStar.
  static std::unique_ptr<LocalRun> Make(const Shards& shards, const Graph& graph, Meter& meter,
                                        int threads);
  virtual ~LocalRun() = default;

  // Does one round, or some milliseconds of updates, without going past the goal's steps. Returns
  // which part of the goal has been reached.
  virtual Reached Advance(const Goal& goal) = 0;
  virtual int64_t steps() const = 0;
  // Returns each agent's answer, or a single one where the agents share their model.
  virtual std::vector<std::vector<double>> Estimates() const = 0;
  // Under kPscdStar: the greatest staleness that an update has had.
  virtual std::optional<int64_t> staleness() const { return std::nullopt; }

 protected:
  Reached StepsReached(const Goal& goal) const {
    return steps() >= goal.steps ? Reached::kSteps : Reached::kNothing;
  }
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_LOCAL_RUN_H_
