// The interface between the worker of a fit by rows and the method that it runs, and the keys of
// the records that the fit stores. The worker does what all methods share: it obtains the terms
// (see census_collector.h) and answers the aggregator. Each method is one implementation of
// MethodRunner.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_METHOD_RUNNER_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_METHOD_RUNNER_H_

#include <memory>
#include <optional>
#include <string>

#include "evenkeel/v1/consensus.pb.h"
#include "problems/fit/rows/timers.h"
#include "problems/team/worker.h"
#include "solver/fit/rows/certifier.h"

namespace evenkeel::problems::rows {

// The prefix of the keys for each edge's v1::RowsEdgeRecord. The neighbour's number follows it.
inline constexpr char kEdgeKey[] = "edge/";
// The keys of a v1::RowsRoundRecord and of a v1::RowsMemoryRecord.
inline constexpr char kRoundKey[] = "round";
inline constexpr char kMemoryKey[] = "memory";
// The key of the v1::RowsTerms, both in an agent and in the aggregator.
inline constexpr char kTermsKey[] = "terms";
// The keys of the agent's last v1::RowsQuestion::Query, and of the v1::RowsQuestion::Finish that it
// ended with.
inline constexpr char kQueryKey[] = "query";
inline constexpr char kModelKey[] = "model";

// Under pscd-star, no agent may get more than this many updates ahead of another. Otherwise the
// model would be biased towards the rows of the fast agents.
inline constexpr int64_t kStarLead = 2;

// Parses the record with this key. Returns nullopt if it is missing or malformed.
template <typename Message>
std::optional<Message> ReadRecord(const runtime::Records& records, const std::string& key) {
  Message message;
  const auto found = records.find(key);
  if (found == records.end() || !message.ParseFromString(found->second)) return std::nullopt;
  return message;
}

// What the worker gives a method to work with. Everything that it refers to outlives the method. An
// agent's neighbours are indexed by k, with 0 <= k < degree().
struct RunnerContext {
  const math::Graph& graph() const { return context.config().graph; }
  int degree() const { return graph().Degree(context.self()); }
  int Neighbour(int k) const { return graph().Neighbour(context.self(), k); }
  // Returns the index k of that agent among the neighbours, or nullopt if it is not one.
  std::optional<int> Find(int agent) const {
    for (int k = 0; k < degree(); ++k) {
      if (Neighbour(k) == agent) return k;
    }
    return std::nullopt;
  }
  void Send(int agent, v1::RowsMessage message) const {
    message.set_revision(revision);
    context.Send(agent, message.SerializeAsString());
  }

  WorkerContext& context;
  RateLimiter& rate_limiter;
  const math::rows::Shard& shard;
  // The revision of the terms, which every message carries.
  uint32_t revision = 0;
};

// One method, as it runs inside one agent. It is made anew whenever the terms change.
class MethodRunner {
 public:
  virtual ~MethodRunner() = default;

  // These two only record what has arrived. All sending happens in Advance, where it can wait for
  // bandwidth.
  virtual void Hear(int agent, const v1::RowsMessage& message, runtime::Time now) = 0;
  virtual void HearAggregator(const v1::RowsNotice& /*notice*/) {}
  // Works towards `goal`, and returns when to be called again, as Worker::Advance does. It is not
  // called while the team is paused.
  virtual runtime::Time Advance(const math::rows::Goal& goal, runtime::Time now) = 0;

  // Whether the method has nothing left to do for this goal, however few steps it has taken.
  virtual bool Calm(const math::rows::Goal& /*goal*/) const { return false; }
  virtual int64_t steps() const = 0;
  // Fills in this agent's estimate of the model. The caller adds the steps.
  virtual void Estimate(v1::RowsAnswer& answer) const = 0;
};

// Each of these resumes from `records`. They serve `auto`, the methods for which
// math::rows::GoesInRounds is true, and pscd-star.
std::unique_ptr<MethodRunner> MakeAutoRunner(const RunnerContext& env,
                                             const runtime::Records& records, runtime::Time now);
std::unique_ptr<MethodRunner> MakeRoundsRunner(const RunnerContext& env,
                                               const runtime::Records& records);
std::unique_ptr<MethodRunner> MakeStarRunner(const RunnerContext& env,
                                             const runtime::Records& records);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_METHOD_RUNNER_H_
