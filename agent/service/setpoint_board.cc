#include "agent/service/setpoint_board.h"

#include <algorithm>

#include "net/system.h"

namespace evenkeel {

v1::Setpoint HandOver(const Publication& publication, Time now) {
  v1::Setpoint setpoint = publication.setpoint;
  if (publication.valid_until != kNever) {
    setpoint.set_valid_for(ToSeconds(std::max(publication.valid_until, now) - now));
  }
  return setpoint;
}

void SetpointBoard::Publish(const Publication& publication) {
  const std::string& agent = publication.setpoint.agent();
  const std::lock_guard lock(mutex_);
  newest_[agent] = publication;
  for (auto& [watcher, subscription] : subscriptions_) {
    if (!subscription.agents.contains(agent)) continue;
    Enqueue(subscription, agent);
    GiveNext(*watcher, subscription);
  }
}

void SetpointBoard::Add(Watcher& watcher, const std::vector<std::string>& agents) {
  const std::lock_guard lock(mutex_);
  Subscription& subscription = subscriptions_[&watcher];
  for (const std::string& agent : agents) {
    subscription.agents.insert(agent);
    if (newest_.contains(agent)) Enqueue(subscription, agent);
  }
  GiveNext(watcher, subscription);
}

void SetpointBoard::Ready(Watcher& watcher) {
  const std::lock_guard lock(mutex_);
  const auto found = subscriptions_.find(&watcher);
  if (found == subscriptions_.end()) return;
  found->second.ready = true;
  GiveNext(watcher, found->second);
}

bool SetpointBoard::Remove(Watcher& watcher) {
  const std::lock_guard lock(mutex_);
  return subscriptions_.erase(&watcher) > 0;
}

size_t SetpointBoard::watchers() const {
  const std::lock_guard lock(mutex_);
  return subscriptions_.size();
}

void SetpointBoard::Enqueue(Subscription& subscription, const std::string& agent) {
  if (subscription.queued.insert(agent).second) subscription.queue.push_back(agent);
}

void SetpointBoard::GiveNext(Watcher& watcher, Subscription& subscription) {
  if (!subscription.ready || subscription.queue.empty()) return;
  subscription.ready = false;
  watcher.Give(HandOver(newest_.at(subscription.queue.front()), Uptime()));
  subscription.queued.erase(subscription.queue.front());
  subscription.queue.pop_front();
}

}  // namespace evenkeel
