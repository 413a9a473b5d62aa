#include "problems/fit/features/exchange.h"

#include <algorithm>

namespace evenkeel::problems::features {

void Exchange::Connect(int agent, std::vector<int> lent, std::vector<int> hosted) {
  for (auto [channels, places] : {std::pair(&homes_, &lent), std::pair(&readers_, &hosted)}) {
    const size_t size = places->size();
    if (size == 0) continue;
    (*channels)[agent] = {.places = std::move(*places),
                          .sent = problems::SentTotals(size),
                          .received = problems::ReceivedTotals(size)};
  }
}

void Exchange::Contribute(uint64_t beat, std::span<const double> totals) {
  Publish(/*up=*/true, beat, totals, Everyone);
}

void Exchange::Share(uint64_t beat, std::span<const double> sums, const AgentFilter& takes_part) {
  Publish(/*up=*/false, beat, sums, takes_part);
}

void Exchange::Publish(bool up, uint64_t beat, std::span<const double> values,
                       const AgentFilter& takes_part) {
  for (auto& [agent, channel] : up ? homes_ : readers_) {
    if (channel.sent_beat >= beat || !takes_part(agent)) continue;
    const uint64_t last = channel.sent.version();
    for (size_t k = 0; k < channel.places.size(); ++k) {
      channel.sent.Set(k, values[channel.places[k]]);
    }
    channel.sent_beat = beat;
    SendTotals(agent, up, channel, last);
  }
}

bool Exchange::Fetch(uint64_t beat, std::span<double> predictions, runtime::Time now) {
  if (!Await(homes_, beat, now, Everyone)) return false;
  for (const auto& [agent, channel] : homes_) {
    const std::span<const double> sums = channel.received.values();
    for (size_t k = 0; k < sums.size(); ++k) predictions[channel.places[k]] = sums[k];
  }
  return true;
}

bool Exchange::Collect(uint64_t beat, std::span<double> sums, runtime::Time now,
                       const AgentFilter& takes_part) {
  if (!Await(readers_, beat, now, takes_part)) return false;
  std::ranges::fill(sums, 0);
  for (const auto& [agent, channel] : readers_) {
    const std::span<const double> parts = channel.received.values();
    for (size_t k = 0; k < parts.size(); ++k) sums[channel.places[k]] += parts[k];
  }
  return true;
}

bool Exchange::Await(Channels& channels, uint64_t beat, runtime::Time now,
                     const AgentFilter& takes_part) {
  bool complete = true;
  for (auto& [agent, channel] : channels) {
    if (channel.received_beat >= beat || !takes_part(agent)) continue;
    complete = false;
    if (std::exchange(channel.awaited, beat) == beat) continue;
    // Long totals take long to arrive, and asking too soon would have them sent twice. So the
    // timeout grows with the number of rows.
    channel.timeout =
        context_.config().timing().retry + runtime::Duration(8) * channel.places.size();
    channel.ask_at = now + channel.timeout;
  }
  return complete;
}

void Exchange::Hear(int agent, const say::Feed& feed) {
  // `up` is the direction of the totals, and a request travels the other way. So totals that go up,
  // and requests for totals that go down, both come from a reader.
  Channels& channels = feed.up() == feed.has_totals() ? readers_ : homes_;
  const auto found = channels.find(agent);
  if (feed.attempt() != attempt_ || found == channels.end()) return;
  Channel& channel = found->second;
  if (!feed.has_totals()) {
    if (feed.beat() <= channel.sent_beat) SendTotals(agent, feed.up(), channel, feed.has());
    return;
  }
  if (feed.beat() <= channel.received_beat) return;
  const bool applied = channel.received.Apply(feed.totals());
  if (!feed.more() && channel.received.version() == feed.totals().version()) {
    channel.received_beat = feed.beat();
  } else if (applied) {
    RequestTotals(agent, feed.up(), channel, feed.beat());
  }
}

runtime::Time Exchange::Advance(runtime::Time now) {
  runtime::Time wake = runtime::kNever;
  for (const bool up : {true, false}) {
    for (auto& [agent, channel] : up ? readers_ : homes_) {
      if (channel.received_beat >= channel.awaited || agent == context_.self()) continue;
      if (now >= channel.ask_at) {
        RequestTotals(agent, up, channel, channel.awaited);
        const runtime::Duration longest =
            std::max(channel.timeout, context_.config().timing().heartbeat);
        channel.timeout = std::min(2 * channel.timeout, longest);
        channel.ask_at = now + channel.timeout;
      }
      wake = std::min(wake, channel.ask_at);
    }
  }
  return wake;
}

void Exchange::SendTotals(int agent, bool up, const Channel& channel, uint64_t since) {
  say::Feed feed;
  *feed.mutable_totals() = channel.sent.Since(since);
  feed.set_more(feed.totals().version() != channel.sent.version());
  SendFeed(agent, up, channel.sent_beat, std::move(feed));
}

void Exchange::RequestTotals(int agent, bool up, const Channel& channel, uint64_t beat) {
  say::Feed feed;
  feed.set_has(channel.received.version());
  SendFeed(agent, up, beat, std::move(feed));
}

void Exchange::SendFeed(int agent, bool up, uint64_t beat, say::Feed feed) {
  feed.set_attempt(attempt_);
  feed.set_up(up);
  feed.set_beat(beat);
  if (agent == context_.self()) return Hear(agent, feed);
  context_.Send(agent, feed.SerializeAsString());
}

}  // namespace evenkeel::problems::features
