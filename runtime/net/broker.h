// Publish and subscribe within a process, for streaming setpoints and the status to clients.
//
// A Broker keeps the newest message on each topic, such as the setpoint under each agent's name. A
// watcher subscribes to some topics, and is given their current messages and then each new one.

#ifndef EVENKEEL_RUNTIME_NET_BROKER_H_
#define EVENKEEL_RUNTIME_NET_BROKER_H_

#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/base/check.h"

namespace evenkeel::net {

template <typename Message>
class Broker;

// The result of a call that opens a watch: the Broker and the topics that the caller is authorised
// to watch. The gRPC or HTTP layer then subscribes with it.
template <typename Message>
struct WatchPermit {
  Broker<Message>* broker;
  // Empty for all topics.
  std::vector<std::string> topics;
};

// A slow watcher skips messages: at most one waits for it on each topic, and that is the newest. So
// it can neither hold up the publisher nor make memory grow. Wherever a method takes a list of
// topics, an empty list means all. Thread-safe.
template <typename Message>
class Broker {
 public:
  static constexpr size_t kMaxWatchers = 4096;

  class Watcher {
   public:
    virtual ~Watcher() = default;
    // Takes one message. It is called with the Broker's mutex held, so it must not block or call
    // the Broker. It is not called again until the watcher has called Ready.
    virtual void Give(Message message) = 0;
  };

  // Builds a message at the moment when a reader gets it, so that fields such as the time left on a
  // lease are current. It is called with the mutex held.
  using MessageFactory = std::function<Message()>;

  // `on_watcher` is called for each new watcher, with the mutex held.
  explicit Broker(std::function<void()> on_watcher = nullptr)
      : on_watcher_(std::move(on_watcher)) {}

  // Replaces the topic's message, and passes it on to the topic's watchers.
  void Post(const std::string& topic, MessageFactory factory) {
    const std::lock_guard lock(mutex_);
    newest_[topic] = std::move(factory);
    for (auto& [watcher, subscription] : subscriptions_) {
      if (!subscription.topics.empty() && !subscription.topics.contains(topic)) continue;
      Enqueue(subscription, topic);
      GiveNext(*watcher, subscription);
    }
  }

  // Forgets the topics for which `gone` is true, including their messages that are still queued.
  void DropIf(const std::function<bool(const std::string& topic)>& gone) {
    const std::lock_guard lock(mutex_);
    std::erase_if(newest_, [&](const auto& entry) { return gone(entry.first); });
    for (auto& [watcher, subscription] : subscriptions_) {
      std::erase_if(subscription.queue, gone);
      std::erase_if(subscription.queued, gone);
    }
  }

  // Returns the current message of each topic, leaving out the topics that have none yet.
  std::vector<Message> Newest(const std::vector<std::string>& topics) const {
    const std::lock_guard lock(mutex_);
    std::vector<Message> messages;
    messages.reserve(topics.size());
    for (const std::string& topic : Posted(topics)) messages.push_back(newest_.at(topic)());
    return messages;
  }

  // Returns a WatchPermit for these topics, or ResourceExhausted if there are too many watchers.
  absl::StatusOr<WatchPermit<Message>> Admit(std::vector<std::string> topics) {
    if (watchers() < kMaxWatchers) return WatchPermit<Message>{this, std::move(topics)};
    return absl::ResourceExhaustedError("the process has too many watchers");
  }

  // Subscribes the watcher, which is given the topics' current messages first. It must stay alive
  // until Remove.
  void Add(Watcher& watcher, const std::vector<std::string>& topics) {
    const std::lock_guard lock(mutex_);
    Subscription& subscription = subscriptions_[&watcher];
    subscription.topics.insert(topics.begin(), topics.end());
    for (const std::string& topic : Posted(topics)) Enqueue(subscription, topic);
    GiveNext(watcher, subscription);
    if (on_watcher_) on_watcher_();
  }

  // Says that the watcher has dealt with its last message, and can take the next.
  void Ready(Watcher& watcher) {
    const std::lock_guard lock(mutex_);
    const auto found = subscriptions_.find(&watcher);
    if (found == subscriptions_.end()) return;
    found->second.ready = true;
    GiveNext(watcher, found->second);
  }

  // Unsubscribes the watcher, which is given nothing after this. Returns false if it was not
  // subscribed.
  bool Remove(Watcher& watcher) {
    const std::lock_guard lock(mutex_);
    return subscriptions_.erase(&watcher) > 0;
  }

  size_t watchers() const {
    const std::lock_guard lock(mutex_);
    return subscriptions_.size();
  }

 private:
  struct Subscription {
    std::set<std::string> topics;
    // The topics with a message that the watcher has not had, oldest first. `queued` holds the same
    // topics, for look-up.
    std::deque<std::string> queue;
    std::set<std::string> queued;
    bool ready = true;
  };

  // Returns those of the topics that have a message. The caller holds mutex_.
  std::vector<std::string> Posted(std::vector<std::string> topics) const {
    if (topics.empty()) {
      for (const auto& [topic, factory] : newest_) topics.push_back(topic);
    }
    std::erase_if(topics, [&](const std::string& topic) { return !newest_.contains(topic); });
    return topics;
  }

  static void Enqueue(Subscription& subscription, const std::string& topic) {
    if (subscription.queued.insert(topic).second) subscription.queue.push_back(topic);
  }

  // The caller holds mutex_.
  void GiveNext(Watcher& watcher, Subscription& subscription) {
    EK_CHECK(subscription.queue.size() == subscription.queued.size());
    if (!subscription.ready || subscription.queue.empty()) return;
    subscription.ready = false;
    watcher.Give(newest_.at(subscription.queue.front())());
    subscription.queued.erase(subscription.queue.front());
    subscription.queue.pop_front();
  }

  const std::function<void()> on_watcher_;
  mutable std::mutex mutex_;
  std::map<std::string, MessageFactory> newest_;    // Guarded by mutex_.
  std::map<Watcher*, Subscription> subscriptions_;  // Guarded by mutex_.
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_BROKER_H_
