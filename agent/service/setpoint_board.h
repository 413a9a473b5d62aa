// The current setpoints of a process's agents, and who is watching them.

#ifndef EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_
#define EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_

#include <deque>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "wire/machine.h"

namespace evenkeel {

// The setpoint as a reader is to get it at `now`.
v1::Setpoint HandOver(const Publication& publication, Time now);

// A slow watcher skips setpoints: at most one waits for it for each agent, and that is the newest.
// Thread-safe.
class SetpointBoard {
 public:
  class Watcher {
   public:
    virtual ~Watcher() = default;
    // Is called under the board's lock, and not again before Ready.
    virtual void Give(v1::Setpoint setpoint) = 0;
  };

  void Publish(const Publication& publication);

  // The watcher is given the agents' current setpoints first.
  void Add(Watcher& watcher, const std::vector<std::string>& agents);
  // It can take the next one.
  void Ready(Watcher& watcher);
  // False if it was not there. It is given nothing after this.
  bool Remove(Watcher& watcher);

  size_t watchers() const;

 private:
  struct Subscription {
    std::set<std::string> agents;
    // The agents with news, oldest first, and the same as a set.
    std::deque<std::string> queue;
    std::set<std::string> queued;
    bool ready = true;
  };

  static void Enqueue(Subscription& subscription, const std::string& agent);
  void GiveNext(Watcher& watcher, Subscription& subscription);

  mutable std::mutex mutex_;
  std::map<std::string, Publication> newest_;
  std::map<Watcher*, Subscription> subscriptions_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_
