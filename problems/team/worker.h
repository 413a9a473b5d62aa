// The interface of a worker: what one kind of problem does inside one agent of a team. See
// docs/internals/teams.md.
//
// A team is a cluster without a ledger, which solves a fit, a network or a projection. Each of its
// agents runs a worker, and its coordinator runs an aggregator (see aggregator.h). The agent around
// a worker checks in with the coordinator, finds the other agents, and counts the traffic.
//
// A team works in epochs. The coordinator opens a new one when the roster (the settings and the
// agents' names) or an agent's data changes, or when any store is lost. Every worker and the
// aggregator are then made anew with no records, and no message of another epoch reaches them. So a
// worker may assume that no store is lost within its epoch.

#ifndef EVENKEEL_PROBLEMS_TEAM_WORKER_H_
#define EVENKEEL_PROBLEMS_TEAM_WORKER_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "problems/team/team_config.h"
#include "runtime/machine/store.h"
#include "runtime/machine/time.h"

namespace evenkeel::problems {

// The services that an agent offers its worker. The context outlives the worker, which may use it
// from its constructor on.
class WorkerContext {
 public:
  virtual ~WorkerContext() = default;

  virtual const TeamConfig& config() const = 0;
  // This agent's number in config().
  virtual int self() const = 0;
  // A seed that differs for each agent, each epoch and each start of the process.
  virtual uint64_t entropy() const = 0;
  // Whether an operator or a time limit has asked that no new steps be taken. The worker must still
  // answer questions.
  virtual bool paused() const = 0;
  // Whether the coordinator has passed on that agent's address. Until then, messages to it are
  // lost.
  virtual bool Knows(int agent) const = 0;

  // Sends a message to the worker of any other agent, whether or not it is a neighbour in the
  // topology. The message may be lost, repeated, delayed or overtaken, and must be smaller than
  // kMostMessageBytes. Returns the size of its envelope.
  virtual size_t Send(int agent, std::string message) = 0;
  // Sends a message to Aggregator::Hear, and is otherwise like Send.
  virtual size_t Tell(std::string message) = 0;
  // Stores a record, or deletes it if `value` is nullopt. The write is durable before any message
  // that is sent with or after it leaves the process. Each batch of writes costs a sync of the
  // disk.
  virtual void Keep(const std::string& key, std::optional<std::string> value) = 0;
  // Reports that this agent's input does not fit the team's. `run` then ends as for any bad input.
  virtual void Refuse(const absl::Status& why) = 0;
  // The bytes of all envelopes that this agent has sent since it started, including its reports to
  // the coordinator.
  virtual int64_t bytes_sent() const = 0;
};

inline constexpr size_t kMostMessageBytes = 15 << 20;

// A worker is a state machine: it does no I/O and reads no clock, so that the simulator can run it.
// It must not assume that any message is well formed.
class Worker {
 public:
  virtual ~Worker() = default;

  // Delivers a message from the worker of `agent`, which is another member of the team.
  virtual void Hear(int agent, const std::string& message, runtime::Time now) = 0;
  // Delivers a message that the aggregator has sent with AggregatorContext::Tell.
  virtual void HearAggregator(const std::string& /*message*/, runtime::Time /*now*/) {}
  // Returns the answer to the aggregator's newest question, or nullopt if it is not ready, in which
  // case the question is put again after each Advance. Within one process a question is answered
  // only once: the agent keeps the answer, and repeats it as needed.
  virtual std::optional<std::string> Answer(const std::string& question, runtime::Time now) = 0;
  // Is called after every batch of events, and returns the latest time at which to be called again.
  // To go on working at once, return `now + kSoon`, which lets the process receive and send first.
  // Do that only for a bounded amount of work: under `simulate` computing takes no time, so the
  // simulated clock would hardly move.
  virtual runtime::Time Advance(runtime::Time now) = 0;
};

// The shortest delay that Advance can ask for.
inline constexpr runtime::Duration kSoon{1};

// The records that a worker is given when it is made.
struct Memory {
  // All that the worker has kept in this epoch. It is empty at the start of an epoch.
  runtime::Records records;
  // At the start of an epoch: what the worker had kept in the previous one, which is deleted from
  // the store. Use it at most as a warm start, since the settings and the other agents' data may
  // have changed.
  runtime::Records earlier;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_WORKER_H_
