// The method `auto` of a fit by rows on a cluster. solver/fit/rows/edge.h has the mathematics.
//
// The two ends of each edge take turns to send a move, and each move acknowledges the one before
// it. A move is stored before it is sent, and is accepted only in its turn. So it is applied
// exactly once, through losses, repeats and restarts.
//
// Every message carries the sender's count of the moves on the edge. A message without a move
// serves only to compare those counts, which tells an end whether the other has missed a move or
// just has none to make.

#include <algorithm>
#include <vector>

#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/role.h"
#include "solver/fit/rows/peer.h"

namespace evenkeel::problems::rows {
namespace {

// After a timeout, a move up to this size is simply sent again. For a larger one it is cheaper to
// send the count of moves first, and repeat the move only if it was lost.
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
      // The neighbour lacks this end's last move. But if that was sent only just now, the two
      // messages have probably crossed, and it need not be repeated.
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
  // The state of the protocol on one edge.
  struct Talk {
    Patience patience;
    // This end's last move, when it was last sent, and in which call of Advance it was made.
    v1::RowsMessage last;
    runtime::Time sent_at = runtime::kLongAgo;
    int64_t batch = 0;
    // True if the end whose turn it is has said that it has no move to make.
    bool resting = false;
    // True if the end whose turn it is not has asked for the turn. The other must then make a move,
    // however small.
    bool wanted = false;
    // True if the other end has missed this end's last move.
    bool missed = false;
    // True if this end has missed the other's last move.
    bool behind = false;
    // True if the other end's last move came later than LongestWait().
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

  // Returns the time until which a move on edge k is held back. A second move on one edge gains
  // little while an older move on another edge is unanswered, so it waits briefly for that answer,
  // unless that neighbour is known to be slow. The oldest move in the network waits for nothing, so
  // the waits cannot form a cycle.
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

  // Returns when there is next something to send on edge k. `unconverged` says whether the edge's
  // unrest is above the goal.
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

  // Sends what is due on edge k: a new move, the last move again, or only the count of moves.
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
  // Counts the calls of Advance.
  int64_t batch_ = 1;
  // The edge to serve first in the next call of Advance, so that scarce bandwidth is shared in
  // turn.
  int next_ = 0;
};

}  // namespace

std::unique_ptr<Role> MakeAutoRole(const Stage& stage, const runtime::Records& records,
                                   runtime::Time now) {
  return std::make_unique<AutoRole>(stage, records, now);
}

}  // namespace evenkeel::problems::rows
