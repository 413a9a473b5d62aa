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
#include "problems/fit/rows/method_runner.h"
#include "solver/fit/rows/peer.h"

namespace evenkeel::problems::rows {
namespace {

// After a timeout, a move up to this size is simply sent again. For a larger one it is cheaper to
// send the count of moves first, and repeat the move only if it was lost.
constexpr size_t kSmallMoveBytes = 48;

class AutoRunner final : public MethodRunner {
 public:
  AutoRunner(const RunnerContext& env, const runtime::Records& records, runtime::Time now)
      : env_(env),
        timing_(env.context.config().timing()),
        peer_(env.shard, env.graph(), math::rows::Colours(env.graph()), env.context.self()),
        states_(env.degree(), EdgeState{RetryTimer(timing_)}) {
    for (int k = 0; k < env.degree(); ++k) {
      states_[k].retry.Asked(now);
      const auto record = ReadRecord<v1::RowsEdgeRecord>(records, KeyOf(k));
      if (record && peer_.Restore(k, Decode(*record))) states_[k].last = record->last();
    }
  }

  void Hear(int agent, const v1::RowsMessage& message, runtime::Time now) override {
    const std::optional<int> k = env_.Find(agent);
    if (!k) return;
    EdgeState& state = states_[*k];
    const uint64_t moves = edge(*k).moves;
    if (edge(*k).MyTurn()) {
      if (message.number() != moves) return;
      state.wanted |= message.wants_turn();
      state.idle = false;
    } else if (message.number() + 1 == moves) {
      // The neighbour lacks this end's last move. But if that was sent only just now, the two
      // messages have probably crossed, and it need not be repeated.
      state.missed |= now >= state.sent_at + timing_.retry / 4;
    } else if (message.number() == moves) {
      state.idle = true;
    } else if (message.number() == moves + 1) {
      if (message.has_move()) return Take(*k, message, now);
      state.behind = true;
    }
  }

  runtime::Time Advance(const math::rows::Goal& goal, runtime::Time now) override {
    if (peer_.NeedsRefit(goal.unrest)) peer_.Refit();
    runtime::Time wake = runtime::kNever;
    const int first = next_;
    for (int offset = 0; offset < env_.degree(); ++offset) {
      const int k = (first + offset) % env_.degree();
      if (!env_.context.Knows(env_.Neighbour(k))) continue;
      const bool unconverged = peer_.Unrest(k) > goal.unrest;
      if (Due(k, unconverged) <= now && env_.rate_limiter.Permits(now)) {
        SendNext(k, unconverged, now);
        next_ = k + 1;
      }
    }
    ++batch_;
    for (int k = 0; k < env_.degree(); ++k) {
      if (!env_.context.Knows(env_.Neighbour(k))) continue;
      wake = std::min(wake, Due(k, peer_.Unrest(k) > goal.unrest));
    }
    wake = std::max({wake, env_.rate_limiter.Next(now), now + kSoon});
    return peer_.NeedsRefit(goal.unrest) ? now + kSoon : wake;
  }

  bool Calm(const math::rows::Goal& goal) const override { return peer_.Calm(goal.unrest); }
  int64_t steps() const override { return peer_.steps(); }
  void Estimate(v1::RowsAnswer& answer) const override {
    Put(peer_.estimate(), answer.mutable_estimate());
  }

 private:
  // The state of the protocol on one edge.
  struct EdgeState {
    RetryTimer retry;
    // This end's last move, when it was last sent, and in which call of Advance it was made.
    v1::RowsMessage last;
    runtime::Time sent_at = runtime::kLongAgo;
    int64_t batch = 0;
    // True if the end whose turn it is has said that it has no move to make.
    bool idle = false;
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
  std::string KeyOf(int k) const { return runtime::NumberedKey(kEdgeKey, env_.Neighbour(k)); }
  runtime::Duration LongestWait() const { return timing_.heartbeat; }

  void Take(int k, const v1::RowsMessage& message, runtime::Time now) {
    if (!peer_.Take(k, Decode(message.move()))) return;
    EdgeState& state = states_[k];
    if (!state.idle) {
      state.slow = edge(k).made() > 0 && now > state.retry.asked_at() + LongestWait();
      state.retry.Answered(now);
    }
    state.idle = state.wanted = state.missed = state.behind = false;
  }

  bool WouldMove(int k, bool unconverged) const {
    return (unconverged || states_[k].wanted) && !peer_.Spent(k);
  }

  // Returns the time until which a move on edge k is held back. A second move on one edge gains
  // little while an older move on another edge is unanswered, so it waits briefly for that answer,
  // unless that neighbour is known to be slow. The oldest move in the network waits for nothing, so
  // the waits cannot form a cycle.
  runtime::Time HeldUntil(int k) const {
    runtime::Time until = runtime::kLongAgo;
    for (int other = 0; other < env_.degree(); ++other) {
      const EdgeState& state = states_[other];
      if (edge(other).MyTurn() || state.idle || state.slow || state.batch >= states_[k].batch) {
        continue;
      }
      until = std::max(until, state.retry.asked_at() + LongestWait());
    }
    return until;
  }

  // Returns when there is next something to send on edge k. `unconverged` says whether the edge's
  // unrest is above the goal.
  runtime::Time Due(int k, bool unconverged) const {
    const EdgeState& state = states_[k];
    if (edge(k).MyTurn()) {
      if (WouldMove(k, unconverged)) return HeldUntil(k);
      return state.idle ? runtime::kNever : runtime::kLongAgo;
    }
    if (state.missed || state.behind) return runtime::kLongAgo;
    if (!state.idle) return state.retry.due();
    if (!unconverged) return runtime::kNever;
    return state.wanted ? state.retry.due() : runtime::kLongAgo;
  }

  // Sends what is due on edge k: a new move, the last move again, or only the count of moves.
  void SendNext(int k, bool unconverged, runtime::Time now) {
    EdgeState& state = states_[k];
    v1::RowsMessage message;
    message.set_number(edge(k).moves);
    if (edge(k).MyTurn()) {
      if (WouldMove(k, unconverged)) return Move(k, now);
      state.idle = true;
    } else if (state.missed || (!state.idle && !state.behind && state.last.has_move() &&
                                state.last.ByteSizeLong() <= kSmallMoveBytes)) {
      message = state.last;
      state.sent_at = now;
      state.retry.AskedAgain(now);
    } else {
      message.set_wants_turn(unconverged);
      state.wanted |= unconverged && state.idle;
      state.retry.AskedAgain(now);
    }
    state.missed = state.behind = false;
    env_.Send(env_.Neighbour(k), message);
  }

  void Move(int k, runtime::Time now) {
    EdgeState& state = states_[k];
    *state.last.mutable_move() = Encode(peer_.Make(k), env_.shard.size());
    state.last.set_number(edge(k).moves);
    state.sent_at = now;
    state.batch = batch_;
    state.idle = state.wanted = false;
    state.retry.Asked(now);
    env_.context.Keep(KeyOf(k), Encode(edge(k), state.last).SerializeAsString());
    env_.Send(env_.Neighbour(k), state.last);
  }

  const RunnerContext env_;
  const runtime::Timing timing_;
  math::rows::Peer peer_;
  std::vector<EdgeState> states_;
  // Counts the calls of Advance.
  int64_t batch_ = 1;
  // The edge to serve first in the next call of Advance, so that scarce bandwidth is shared in
  // turn.
  int next_ = 0;
};

}  // namespace

std::unique_ptr<MethodRunner> MakeAutoRunner(const RunnerContext& env,
                                             const runtime::Records& records, runtime::Time now) {
  return std::make_unique<AutoRunner>(env, records, now);
}

}  // namespace evenkeel::problems::rows
