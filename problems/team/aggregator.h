// The interface of an aggregator: what one kind of problem does inside the coordinator of a team.
// An aggregator puts questions to all workers, combines their answers into a result, certifies it,
// and draws samples for the methods that need that. The coordinator around it admits agents and
// opens epochs. worker.h defines these terms.

#ifndef EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_
#define EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/result.pb.h"
#include "problems/team/worker.h"

namespace evenkeel::problems {

// The services that the coordinator offers its aggregator. The context outlives the aggregator,
// which may use it from its constructor on.
class AggregatorContext {
 public:
  virtual ~AggregatorContext() = default;

  virtual const TeamConfig& config() const = 0;
  // Whether an operator or a time limit has asked that no new steps be taken.
  virtual bool paused() const = 0;
  // Whether the coordinator hears that agent at present, and the agent is at work in this epoch.
  virtual bool Present(int agent) const = 0;

  // Puts questions[i] to agent i, in place of any open question. The coordinator repeats a question
  // until its agent has answered, through losses and restarts and however long the agent is away.
  // It then calls Aggregator::Gathered with all answers.
  virtual void AskEach(std::vector<std::string> questions) = 0;
  // Puts the same question to every agent.
  void Ask(const std::string& question) {
    AskEach(std::vector<std::string>(config().size(), question));
  }
  // Sends a message to that agent's Worker::HearAggregator. Unlike a question, it may be lost,
  // repeated, delayed or overtaken.
  virtual void Tell(int agent, std::string message) = 0;
  // Publishes the best result so far, with its count of steps. Its status must be STATUS_WORKING
  // until it is proved or cannot get better. The aggregator itself has to enforce `max_steps`. The
  // coordinator fills in the problem, the method and the traffic.
  virtual void Announce(v1::Result result) = 0;
  // These two are as in WorkerContext.
  virtual void Keep(const std::string& key, std::optional<std::string> value) = 0;
  virtual void Refuse(const absl::Status& why) = 0;
};

// An aggregator is a state machine: it does no I/O and reads no clock, so that the simulator can
// run it. It must not assume that any message is well formed.
class Aggregator {
 public:
  virtual ~Aggregator() = default;

  // Delivers every agent's answer to the open question, indexed by agent. The aggregator may ask
  // the next question from here.
  virtual void Gathered(const std::vector<std::string>& answers, runtime::Time now) = 0;
  // Delivers a message that a worker has sent with WorkerContext::Tell.
  virtual void Hear(int /*agent*/, const std::string& /*message*/, runtime::Time /*now*/) {}
  // As Worker::Advance. It is also called whenever AggregatorContext::paused changes.
  virtual runtime::Time Advance(runtime::Time now) = 0;
  // Under a pause: whether the announced result includes all work that the agents have done. `run`
  // waits up to 3 seconds for that before it prints the result.
  virtual bool Quiet() const = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_
