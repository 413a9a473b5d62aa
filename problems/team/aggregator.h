// What a kind of problem does inside a team's coordinator: it certifies, draws samples, and puts
// the result together. The coordinator around it admits agents and opens epochs; see worker.h.

#ifndef EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_
#define EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/result.pb.h"
#include "problems/team/worker.h"

namespace evenkeel::problems {

// A judge's door to the world. It outlives the judge, and may be used from its constructor on.
class AggregatorContext {
 public:
  virtual ~AggregatorContext() = default;

  virtual const TeamConfig& config() const = 0;
  // Whether an operator or a time limit wants no new steps.
  virtual bool paused() const = 0;
  // Whether the agent is heard just now, and at work in this epoch.
  virtual bool Present(int agent) const = 0;

  // Puts one question to each agent, and repeats it until that agent has answered, through losses
  // and restarts, however long it is away. It replaces any open question.
  virtual void AskEach(std::vector<std::string> questions) = 0;
  void Ask(const std::string& question) {
    AskEach(std::vector<std::string>(config().size(), question));
  }
  // To Worker::HearAggregator. It may be lost, repeated, delayed or overtaken.
  virtual void Tell(int agent, std::string message) = 0;
  // The best answer so far, with its steps. It is STATUS_WORKING until it is proved or cannot get
  // better: the kind itself keeps to `max_steps`. The coordinator adds the problem, the method and
  // the traffic.
  virtual void Announce(v1::Result result) = 0;
  // As WorkerContext::Keep and WorkerContext::Refuse.
  virtual void Keep(const std::string& key, std::optional<std::string> value) = 0;
  virtual void Refuse(const absl::Status& why) = 0;
};

// A state machine: no I/O and no clock. It trusts no message to be well formed.
class Aggregator {
 public:
  virtual ~Aggregator() = default;

  // Every agent's answer to the open question, by their numbers. It may ask the next one.
  virtual void Gathered(const std::vector<std::string>& answers, runtime::Time now) = 0;
  // What a worker has sent with WorkerContext::Tell.
  virtual void Hear(int /*agent*/, const std::string& /*message*/, runtime::Time /*now*/) {}
  // As Worker::Advance. It is also called when paused() changes.
  virtual runtime::Time Advance(runtime::Time now) = 0;
  // Under a pause: whether the announced result has caught up with the agents. `run` waits 3 s for
  // that.
  virtual bool Quiet() const = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_AGGREGATOR_H_
