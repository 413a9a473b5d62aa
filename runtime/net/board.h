// The newest message on each of some topics, and who is watching them.

#ifndef EVENKEEL_RUNTIME_NET_BOARD_H_
#define EVENKEEL_RUNTIME_NET_BOARD_H_

#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::net {

template <typename Message>
class Board;

// What a caller has been allowed to watch.
template <typename Message>
struct Ticket {
  Board<Message>* board;
  // None stands for all.
  std::vector<std::string> topics;
};

// A slow watcher skips messages: at most one waits for it on each topic, and that is the newest.
// Thread-safe.
template <typename Message>
class Board {
 public:
  static constexpr size_t kMaxWatchers = 4096;

  class Watcher {
   public:
    virtual ~Watcher() = default;
    // Is called under the board's lock, and not again before Ready.
    virtual void Give(Message message) = 0;
  };

  // Makes the message as a reader is to get it at this moment.
  using Notice = std::function<Message()>;

  // `on_watcher` is called for each new watcher, under the board's lock.
  explicit Board(std::function<void()> on_watcher = nullptr) : on_watcher_(std::move(on_watcher)) {}

  void Post(const std::string& topic, Notice notice) {
    const std::lock_guard lock(mutex_);
    newest_[topic] = std::move(notice);
    for (auto& [watcher, subscription] : subscriptions_) {
      if (!subscription.topics.empty() && !subscription.topics.contains(topic)) continue;
      Enqueue(subscription, topic);
      GiveNext(*watcher, subscription);
    }
  }

  void DropIf(const std::function<bool(const std::string& topic)>& gone) {
    const std::lock_guard lock(mutex_);
    std::erase_if(newest_, [&](const auto& entry) { return gone(entry.first); });
    for (auto& [watcher, subscription] : subscriptions_) {
      std::erase_if(subscription.queue, gone);
      std::erase_if(subscription.queued, gone);
    }
  }

  // Leaves out the topics that have no message yet.
  std::vector<Message> Newest(const std::vector<std::string>& topics) const {
    const std::lock_guard lock(mutex_);
    std::vector<Message> messages;
    messages.reserve(topics.size());
    for (const std::string& topic : Posted(topics)) messages.push_back(newest_.at(topic)());
    return messages;
  }

  absl::StatusOr<Ticket<Message>> Admit(std::vector<std::string> topics) {
    if (watchers() < kMaxWatchers) return Ticket<Message>{this, std::move(topics)};
    return absl::ResourceExhaustedError("the process has too many watchers");
  }

  // The watcher is given the topics' current messages first.
  void Add(Watcher& watcher, const std::vector<std::string>& topics) {
    const std::lock_guard lock(mutex_);
    Subscription& subscription = subscriptions_[&watcher];
    subscription.topics.insert(topics.begin(), topics.end());
    for (const std::string& topic : Posted(topics)) Enqueue(subscription, topic);
    GiveNext(watcher, subscription);
    if (on_watcher_) on_watcher_();
  }

  // It can take the next one.
  void Ready(Watcher& watcher) {
    const std::lock_guard lock(mutex_);
    const auto found = subscriptions_.find(&watcher);
    if (found == subscriptions_.end()) return;
    found->second.ready = true;
    GiveNext(watcher, found->second);
  }

  // False if it was not there. It is given nothing after this.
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
    // The topics with news, oldest first, and the same as a set.
    std::deque<std::string> queue;
    std::set<std::string> queued;
    bool ready = true;
  };

  std::vector<std::string> Posted(std::vector<std::string> topics) const {
    if (topics.empty()) {
      for (const auto& [topic, notice] : newest_) topics.push_back(topic);
    }
    std::erase_if(topics, [&](const std::string& topic) { return !newest_.contains(topic); });
    return topics;
  }

  static void Enqueue(Subscription& subscription, const std::string& topic) {
    if (subscription.queued.insert(topic).second) subscription.queue.push_back(topic);
  }

  void GiveNext(Watcher& watcher, Subscription& subscription) {
    if (!subscription.ready || subscription.queue.empty()) return;
    subscription.ready = false;
    watcher.Give(newest_.at(subscription.queue.front())());
    subscription.queued.erase(subscription.queue.front());
    subscription.queue.pop_front();
  }

  const std::function<void()> on_watcher_;
  mutable std::mutex mutex_;
  std::map<std::string, Notice> newest_;
  std::map<Watcher*, Subscription> subscriptions_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_BOARD_H_
