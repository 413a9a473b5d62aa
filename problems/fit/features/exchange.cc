#include "problems/fit/features/exchange.h"

#include <algorithm>

namespace evenkeel::problems::features {

void Exchange::Connect(int agent, std::vector<int> lent, std::vector<int> hosted) {
  for (auto [lines, places] : {std::pair(&homes_, &lent), std::pair(&readers_, &hosted)}) {
    const size_t size = places->size();
    if (size == 0) continue;
    (*lines)[agent] = {.places = std::move(*places),
                       .sent = problems::SentTotals(size),
                       .received = problems::ReceivedTotals(size)};
  }
}

void Exchange::Contribute(uint64_t beat, std::span<const double> totals) {
  Publish(/*up=*/true, beat, totals, Everyone);
}

void Exchange::Share(uint64_t beat, std::span<const double> sums, const Party& party) {
  Publish(/*up=*/false, beat, sums, party);
}

void Exchange::Publish(bool up, uint64_t beat, std::span<const double> values, const Party& party) {
  for (auto& [agent, line] : up ? homes_ : readers_) {
    if (line.sent_beat >= beat || !party(agent)) continue;
    const uint64_t last = line.sent.version();
    for (size_t k = 0; k < line.places.size(); ++k) line.sent.Set(k, values[line.places[k]]);
    line.sent_beat = beat;
    SendTotals(agent, up, line, last);
  }
}

bool Exchange::Fetch(uint64_t beat, std::span<double> predictions, runtime::Time now) {
  if (!Await(homes_, beat, now, Everyone)) return false;
  for (const auto& [agent, line] : homes_) {
    const std::span<const double> sums = line.received.values();
    for (size_t k = 0; k < sums.size(); ++k) predictions[line.places[k]] = sums[k];
  }
  return true;
}

bool Exchange::Collect(uint64_t beat, std::span<double> sums, runtime::Time now,
                       const Party& party) {
  if (!Await(readers_, beat, now, party)) return false;
  std::ranges::fill(sums, 0);
  for (const auto& [agent, line] : readers_) {
    const std::span<const double> parts = line.received.values();
    for (size_t k = 0; k < parts.size(); ++k) sums[line.places[k]] += parts[k];
  }
  return true;
}

bool Exchange::Await(Lines& lines, uint64_t beat, runtime::Time now, const Party& party) {
  bool complete = true;
  for (auto& [agent, line] : lines) {
    if (line.received_beat >= beat || !party(agent)) continue;
    complete = false;
    if (std::exchange(line.awaited, beat) == beat) continue;
    // Long totals take long to arrive, and asking too soon would have them sent twice. So the
    // timeout grows with the number of rows.
    line.patience = context_.config().timing().retry + runtime::Duration(8) * line.places.size();
    line.ask_at = now + line.patience;
  }
  return complete;
}

void Exchange::Hear(int agent, const say::Feed& feed) {
  // `up` is the direction of the totals, and a request travels the other way. So totals that go up,
  // and requests for totals that go down, both come from a reader.
  Lines& lines = feed.up() == feed.has_totals() ? readers_ : homes_;
  const auto found = lines.find(agent);
  if (feed.attempt() != attempt_ || found == lines.end()) return;
  Line& line = found->second;
  if (!feed.has_totals()) {
    if (feed.beat() <= line.sent_beat) SendTotals(agent, feed.up(), line, feed.has());
    return;
  }
  if (feed.beat() <= line.received_beat) return;
  const bool news = line.received.Apply(feed.totals());
  if (!feed.more() && line.received.version() == feed.totals().version()) {
    line.received_beat = feed.beat();
  } else if (news) {
    Ask(agent, feed.up(), line, feed.beat());
  }
}

runtime::Time Exchange::Advance(runtime::Time now) {
  runtime::Time wake = runtime::kNever;
  for (const bool up : {true, false}) {
    for (auto& [agent, line] : up ? readers_ : homes_) {
      if (line.received_beat >= line.awaited || agent == context_.self()) continue;
      if (now >= line.ask_at) {
        Ask(agent, up, line, line.awaited);
        const runtime::Duration longest =
            std::max(line.patience, context_.config().timing().heartbeat);
        line.patience = std::min(2 * line.patience, longest);
        line.ask_at = now + line.patience;
      }
      wake = std::min(wake, line.ask_at);
    }
  }
  return wake;
}

void Exchange::SendTotals(int agent, bool up, const Line& line, uint64_t since) {
  say::Feed feed;
  *feed.mutable_totals() = line.sent.Since(since);
  feed.set_more(feed.totals().version() != line.sent.version());
  Post(agent, up, line.sent_beat, std::move(feed));
}

void Exchange::Ask(int agent, bool up, const Line& line, uint64_t beat) {
  say::Feed feed;
  feed.set_has(line.received.version());
  Post(agent, up, beat, std::move(feed));
}

void Exchange::Post(int agent, bool up, uint64_t beat, say::Feed feed) {
  feed.set_attempt(attempt_);
  feed.set_up(up);
  feed.set_beat(beat);
  if (agent == context_.self()) return Hear(agent, feed);
  context_.Send(agent, feed.SerializeAsString());
}

}  // namespace evenkeel::problems::features
