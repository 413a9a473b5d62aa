// What a kind of problem does inside one agent of a team. The agent around it checks in with the
// coordinator, finds the other agents, and counts the traffic. See docs/internals/teams.md.
//
// A team works in epochs. The coordinator opens a new one when the roster changes, or an agent's
// data, or when any store is lost. Every worker and the judge are then made anew with no records,
// and no message of another epoch reaches them. So within an epoch a store is never lost.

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

// A worker's door to the world. It outlives the worker, and may be used from its constructor on.
class WorkerContext {
 public:
  virtual ~WorkerContext() = default;

  virtual const TeamConfig& config() const = 0;
  // This agent's number.
  virtual int self() const = 0;
  // Differs for each agent, epoch and start of the process.
  virtual uint64_t entropy() const = 0;
  // Whether an operator or a time limit wants no new steps. Questions are still to be answered.
  virtual bool paused() const = 0;
  // Whether the coordinator has passed on that agent's address. What is sent before is lost.
  virtual bool Knows(int agent) const = 0;

  // To any other agent, be it a neighbour or not. The message may be lost, repeated, delayed or
  // overtaken, and must be under kMostMessageBytes. Returns the size of its envelope.
  virtual size_t Send(int agent, std::string message) = 0;
  // To the judge, and as unreliable.
  virtual size_t Tell(std::string message) = 0;
  // Stores a record, or deletes it. That is durable before anything that is sent with or after it
  // leaves the process. Each batch of writes costs a sync of the disk.
  virtual void Keep(const std::string& key, std::optional<std::string> value) = 0;
  // Says that this agent's input does not fit the team's. `run` then ends as for any bad input.
  virtual void Refuse(const absl::Status& why) = 0;
  // The bytes of all envelopes that this agent has sent since it started, its reports included.
  virtual int64_t bytes_sent() const = 0;
};

inline constexpr size_t kMostMessageBytes = 15 << 20;

// A state machine: no I/O and no clock. It trusts no message to be well formed.
class Worker {
 public:
  virtual ~Worker() = default;

  // `agent` is another member of the team.
  virtual void Hear(int agent, const std::string& message, runtime::Time now) = 0;
  // What the judge has sent with AggregatorContext::Tell.
  virtual void HearAggregator(const std::string& /*message*/, runtime::Time /*now*/) {}
  // The answer to the judge's newest question. None means "not yet": it is then asked again after
  // each Advance. A process answers a question once, and the agent repeats that answer as needed.
  virtual std::optional<std::string> Answer(const std::string& question, runtime::Time now) = 0;
  // Is called after every batch of events, and returns when to be called again at the latest. For
  // more work at once return `now + kSoon`, which lets the process listen and send first. Do
  // so only for a bounded amount of work: under `simulate`, computing takes no time.
  virtual runtime::Time Advance(runtime::Time now) = 0;
};

inline constexpr runtime::Duration kSoon{1};

// What a worker finds in the store.
struct Memory {
  // All that it has kept in this epoch. Empty at the epoch's start.
  runtime::Records records;
  // At an epoch's start, what it had kept in the last one, which is now deleted. It is good for a
  // warm start at most: the settings and the other agents' data may have changed.
  runtime::Records earlier;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_WORKER_H_
