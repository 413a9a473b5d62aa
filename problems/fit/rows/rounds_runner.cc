// The methods of a fit by rows that go in rounds, on a cluster. solver/fit/rows/averaging.h has the
// mathematics.
//
// An agent finishes a round only when it has the messages of all its neighbours, and stores the
// result before it sends anything of the next round. So no exchange is ever half applied, and the
// iterates are those of `solve` to the last bit, whatever is lost or restarted.

#include <algorithm>
#include <array>
#include <vector>

#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "solver/fit/rows/averaging.h"

namespace evenkeel::problems::rows {
namespace {

// Under averaging-sync the aggregator, as the oracle, draws the coordinate of each round. An agent
// asks for more draws when it has fewer left than this.
constexpr int64_t kDrawsAhead = 64;

class RoundsRunner final : public MethodRunner {
 public:
  RoundsRunner(const RunnerContext& env, const runtime::Records& records)
      : env_(env),
        settings_(env.shard.settings()),
        averager_(env.shard, env.graph(), env.context.self()),
        retry_(env.context.config().timing()),
        oracle_retry_(retry_) {
    if (const auto record = ReadRecord<v1::RowsRoundRecord>(records, kRoundKey)) {
      averager_.Restore(Decode(*record));
    }
    for (std::vector<RoundExchange>& round : exchanges_) round.resize(env.degree());
  }

  void Hear(int agent, const v1::RowsMessage& message, runtime::Time /*now*/) override {
    const std::optional<int> k = env_.Find(agent);
    // A neighbour is never more than one round ahead or behind, so any other message is stale.
    const auto round = static_cast<int64_t>(message.number());
    if (!k || round < std::max<int64_t>(steps() - 1, 0) || round > steps() + 1) return;
    RoundExchange& exchange = ExchangesIn(round)[*k];
    if (message.reply().values_size() == 1) exchange.reply = message.reply().values(0);
    math::rows::Offer offer = Decode(message.offer());
    if (!averager_.Fits(offer)) return;
    exchange.owes_reply |= Replies() && (message.again() || !exchange.offer);
    exchange.owes_offer |= message.again();
    exchange.offer = std::move(offer);
  }

  void HearAggregator(const v1::RowsNotice& notice) override {
    const auto inside = [&](uint32_t index) { return index < env_.shard.size(); };
    if (notice.draws().empty() || notice.first_round() < oracle_.first_round() ||
        notice.first_round() > FirstRoundNeeded() || !std::ranges::all_of(notice.draws(), inside)) {
      return;
    }
    oracle_ = notice;
    oracle_retry_ = RetryTimer(env_.context.config().timing());
  }

  runtime::Time Advance(const math::rows::Goal& /*goal*/, runtime::Time now) override {
    if (!own_) Begin(now);
    if (own_ && std::ranges::all_of(ExchangesIn(steps()),
                                    [&](const RoundExchange& one) { return Complete(one); })) {
      Finish(now);
      Begin(now);
    }
    if (own_ && now >= retry_.due()) {
      for (RoundExchange& exchange : ExchangesIn(steps())) exchange.again |= !Complete(exchange);
      retry_.AskedAgain(now);
    }
    if (!SendAll(now)) return std::max(env_.rate_limiter.Next(now), now + kSoon);
    const bool complete =
        own_ && std::ranges::all_of(ExchangesIn(steps()),
                                    [&](const RoundExchange& one) { return Complete(one); });
    if (complete) return now + kSoon;
    return std::min(own_ ? retry_.due() : runtime::kNever,
                    NeedsDraws() ? oracle_retry_.due() : runtime::kNever);
  }

  int64_t steps() const override { return averager_.state().round; }
  void Estimate(v1::RowsAnswer& answer) const override {
    Put(averager_.state().TimeAverage(), answer.mutable_estimate());
  }

 private:
  // What has been received from one neighbour in one round, and what is still to be sent to it.
  struct RoundExchange {
    std::optional<math::rows::Offer> offer;
    std::optional<double> reply;
    bool owes_offer = false;
    bool owes_reply = false;
    // True if the neighbour is to be asked to repeat what is missing.
    bool again = false;
  };

  std::vector<RoundExchange>& ExchangesIn(int64_t round) {
    return exchanges_[round % exchanges_.size()];
  }
  bool Replies() const { return settings_.method == math::rows::Method::kAveragingAsync; }
  bool Complete(const RoundExchange& exchange) const {
    return exchange.offer && (exchange.reply || !Replies());
  }

  // A neighbour may still be in the previous round, and need its offer again.
  int64_t FirstRoundNeeded() const { return std::max<int64_t>(steps() - 1, 0); }
  bool NeedsDraws() const {
    return settings_.method == math::rows::Method::kAveragingSync &&
           oracle_.first_round() + oracle_.draws_size() < steps() + kDrawsAhead;
  }
  // Returns nullopt if the oracle's draw for that round has not arrived.
  std::optional<math::rows::Offer> OfferIn(int64_t round) {
    if (settings_.method != math::rows::Method::kAveragingSync) return averager_.OfferIn(round, 0);
    const int64_t at = round - oracle_.first_round();
    if (at < 0 || at >= oracle_.draws_size()) return std::nullopt;
    return averager_.OfferIn(round, oracle_.draws(static_cast<int>(at)));
  }

  void Begin(runtime::Time now) {
    if (steps() < settings_.max_steps) own_ = OfferIn(steps());
    if (!own_) return;
    for (RoundExchange& exchange : ExchangesIn(steps())) exchange.owes_offer = true;
    retry_.Asked(now);
  }

  void Finish(runtime::Time now) {
    std::vector<math::rows::Offer> offers;
    std::vector<double> replies;
    for (const RoundExchange& exchange : ExchangesIn(steps())) {
      offers.push_back(*exchange.offer);
      replies.push_back(exchange.reply.value_or(0));
    }
    averager_.Step(*own_, offers, replies);
    own_.reset();
    ExchangesIn(steps() + 1).assign(env_.degree(), {});
    retry_.Answered(now);
    env_.context.Keep(kRoundKey, Encode(averager_.state()).SerializeAsString());
  }

  // Sends all that is due. Returns false if it ran out of bandwidth first.
  bool SendAll(runtime::Time now) {
    if (NeedsDraws() && now >= oracle_retry_.due()) {
      if (!env_.rate_limiter.Permits(now)) return false;
      v1::RowsRequest request;
      request.set_draws_from(FirstRoundNeeded());
      env_.context.Tell(request.SerializeAsString());
      oracle_retry_.AskedAgain(now);
    }
    for (int64_t round = FirstRoundNeeded(); round <= steps(); ++round) {
      for (int k = 0; k < env_.degree(); ++k) {
        if (!Send(round, k, now)) return false;
      }
    }
    return true;
  }

  bool Send(int64_t round, int k, runtime::Time now) {
    RoundExchange& exchange = ExchangesIn(round)[k];
    v1::RowsMessage message;
    message.set_number(round);
    if (exchange.owes_reply) {
      if (!env_.rate_limiter.Permits(now)) return false;
      const uint32_t index = exchange.offer->index;
      *message.mutable_reply() =
          Encode(math::rows::Offer{index, {averager_.ReplyIn(round, index)}});
      env_.Send(env_.Neighbour(k), message);
      exchange.owes_reply = false;
    }
    if (!exchange.owes_offer && !exchange.again) return true;
    if (!env_.rate_limiter.Permits(now)) return false;
    const std::optional<math::rows::Offer> offer = round == steps() ? own_ : OfferIn(round);
    if (!offer) return true;
    *message.mutable_offer() = Encode(*offer);
    message.set_again(exchange.again && round == steps() && !Complete(exchange));
    env_.Send(env_.Neighbour(k), message);
    exchange.owes_offer = exchange.again = false;
    return true;
  }

  const RunnerContext env_;
  const math::rows::Settings& settings_;
  math::rows::Averager averager_;
  // This agent's offer in the present round, once that round has begun.
  std::optional<math::rows::Offer> own_;
  // A ring buffer over the previous, the present and the next round, with one entry for each
  // neighbour.
  std::array<std::vector<RoundExchange>, 3> exchanges_;
  RetryTimer retry_;
  // The newest draws from the oracle.
  v1::RowsNotice oracle_;
  RetryTimer oracle_retry_;
};

}  // namespace

std::unique_ptr<MethodRunner> MakeRoundsRunner(const RunnerContext& env,
                                               const runtime::Records& records) {
  return std::make_unique<RoundsRunner>(env, records);
}

}  // namespace evenkeel::problems::rows
