// `auto` on a cluster. Each edge is a conversation in which the ends take turns, and a move is the
// receipt for the one before it. A move is stored before it is sent and taken only in its turn, so
// it counts exactly once, through losses, repeats and restarts.

#include <algorithm>
#include <vector>

#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/role.h"
#include "solver/fit/rows/peer.h"

namespace evenkeel::problems::rows {
namespace {

// A move up to this size is sent again as it is. For a larger one it is cheaper to ask first.
constexpr size_t kSmallMoveBytes = 48;

class AutoRole final : public Role {
 public:
  AutoRole(const Stage& stage, const runtime::Records& records, runtime::Time now)
      : stage_(stage),
        timing_(stage.context.config().timing()),
        peer_(stage.shard, stage.graph(), math::rows::Colours(stage.graph()), stage.context.self()),
        talks_(stage.degree(), Talk{Patience(timing_)}) {
    for (int k = 0; k < stage.degree(); ++k) {
      talks_[k].patience.Asked(now);
      const auto record = Recall<v1::RowsEdgeRecord>(records, KeyOf(k));
      if (record && peer_.Restore(k, Decode(*record))) talks_[k].last = record->last();
    }
  }

  void Hear(int agent, const v1::RowsMessage& message, runtime::Time now) override {
    const std::optional<int> k = stage_.Find(agent);
    if (!k) return;
    Talk& talk = talks_[*k];
    const uint64_t moves = edge(*k).moves;
    if (edge(*k).MyTurn()) {
      if (message.number() != moves) return;
      talk.wanted |= message.wants_turn();
      talk.resting = false;
    } else if (message.number() + 1 == moves) {
      // Its word may have crossed the move.
      talk.missed |= now >= talk.sent_at + timing_.retry / 4;
    } else if (message.number() == moves) {
      talk.resting = true;
    } else if (message.number() == moves + 1) {
      if (message.has_move()) return Take(*k, message, now);
      talk.behind = true;
    }
  }

  runtime::Time Advance(const math::rows::Goal& goal, runtime::Time now) override {
    if (peer_.NeedsRefit(goal.unrest)) peer_.Refit();
    runtime::Time wake = runtime::kNever;
    const int first = next_;
    for (int offset = 0; offset < stage_.degree(); ++offset) {
      const int k = (first + offset) % stage_.degree();
      if (!stage_.context.Knows(stage_.Neighbour(k))) continue;
      const bool restless = peer_.Unrest(k) > goal.unrest;
      if (Due(k, restless) <= now && stage_.allowance.Permits(now)) {
        Speak(k, restless, now);
        next_ = k + 1;
      }
    }
    ++batch_;
    for (int k = 0; k < stage_.degree(); ++k) {
      if (!stage_.context.Knows(stage_.Neighbour(k))) continue;
      wake = std::min(wake, Due(k, peer_.Unrest(k) > goal.unrest));
    }
    wake = std::max({wake, stage_.allowance.Next(now), now + kSoon});
    return peer_.NeedsRefit(goal.unrest) ? now + kSoon : wake;
  }

  bool Calm(const math::rows::Goal& goal) const override { return peer_.Calm(goal.unrest); }
  int64_t steps() const override { return peer_.steps(); }
  void Estimate(v1::RowsAnswer& answer) const override {
    Put(peer_.estimate(), answer.mutable_estimate());
  }

 private:
  struct Talk {
    Patience patience;
    // This end's last move, when that was last sent, and in which call of Advance it was made.
    v1::RowsMessage last;
    runtime::Time sent_at = runtime::kLongAgo;
    int64_t batch = 0;
    // Whether the end whose turn it is has said that it has nothing to say.
    bool resting = false;
    // Whether the other end waits for this one to move, however little there is to say.
    bool wanted = false;
    // Whether the other end has missed this one's move, or this one the other's.
    bool missed = false;
    bool behind = false;
    // Whether the other end's last move came too late to be waited for.
    bool slow = false;
  };

  const math::rows::Edge& edge(int k) const { return peer_.edges()[k]; }
  std::string KeyOf(int k) const { return runtime::NumberedKey(kEdgeKey, stage_.Neighbour(k)); }
  runtime::Duration LongestWait() const { return timing_.heartbeat; }

  void Take(int k, const v1::RowsMessage& message, runtime::Time now) {
    if (!peer_.Take(k, Decode(message.move()))) return;
    Talk& talk = talks_[k];
    if (!talk.resting) {
      talk.slow = edge(k).made() > 0 && now > talk.patience.asked_at() + LongestWait();
      talk.patience.Answered(now);
    }
    talk.resting = talk.wanted = talk.missed = talk.behind = false;
  }

  bool WouldMove(int k, bool restless) const {
    return (restless || talks_[k].wanted) && !peer_.Spent(k);
  }

  // A second move on one edge says little while an older one on another is unanswered. So wait a
  // moment for that, unless its neighbour is known to be slow. The oldest move in a network waits
  // for nothing, so there is no cycle of waits.
  runtime::Time HeldUntil(int k) const {
    runtime::Time until = runtime::kLongAgo;
    for (int other = 0; other < stage_.degree(); ++other) {
      const Talk& talk = talks_[other];
      if (edge(other).MyTurn() || talk.resting || talk.slow || talk.batch >= talks_[k].batch) {
        continue;
      }
      until = std::max(until, talk.patience.asked_at() + LongestWait());
    }
    return until;
  }

  // When there is next something to send on that edge.
  runtime::Time Due(int k, bool restless) const {
    const Talk& talk = talks_[k];
    if (edge(k).MyTurn()) {
      if (WouldMove(k, restless)) return HeldUntil(k);
      return talk.resting ? runtime::kNever : runtime::kLongAgo;
    }
    if (talk.missed || talk.behind) return runtime::kLongAgo;
    if (!talk.resting) return talk.patience.due();
    if (!restless) return runtime::kNever;
    return talk.wanted ? talk.patience.due() : runtime::kLongAgo;
  }

  void Speak(int k, bool restless, runtime::Time now) {
    Talk& talk = talks_[k];
    v1::RowsMessage message;
    message.set_number(edge(k).moves);
    if (edge(k).MyTurn()) {
      if (WouldMove(k, restless)) return Move(k, now);
      talk.resting = true;
    } else if (talk.missed || (!talk.resting && !talk.behind && talk.last.has_move() &&
                               talk.last.ByteSizeLong() <= kSmallMoveBytes)) {
      message = talk.last;
      talk.sent_at = now;
      talk.patience.AskedAgain(now);
    } else {
      message.set_wants_turn(restless);
      talk.wanted |= restless && talk.resting;
      talk.patience.AskedAgain(now);
    }
    talk.missed = talk.behind = false;
    stage_.Send(stage_.Neighbour(k), message);
  }

  void Move(int k, runtime::Time now) {
    Talk& talk = talks_[k];
    *talk.last.mutable_move() = Encode(peer_.Make(k), stage_.shard.size());
    talk.last.set_number(edge(k).moves);
    talk.sent_at = now;
    talk.batch = batch_;
    talk.resting = talk.wanted = false;
    talk.patience.Asked(now);
    stage_.context.Keep(KeyOf(k), Encode(edge(k), talk.last).SerializeAsString());
    stage_.Send(stage_.Neighbour(k), talk.last);
  }

  const Stage stage_;
  const runtime::Timing timing_;
  math::rows::Peer peer_;
  std::vector<Talk> talks_;
  int64_t batch_ = 1;
  // The edge that has waited longest for bandwidth.
  int next_ = 0;
};

}  // namespace

std::unique_ptr<Role> MakeAutoRole(const Stage& stage, const runtime::Records& records,
                                   runtime::Time now) {
  return std::make_unique<AutoRole>(stage, records, now);
}

}  // namespace evenkeel::problems::rows
