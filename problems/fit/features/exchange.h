// The exchange of predictions among the agents of a fit by features.
//
// A row's prediction is the sum of one part from each reader, that is, each agent that has a value
// in the row. One of the readers is the row's home. Parts go up to the home and the sum comes back
// down. Both travel as running totals (see totals.h), and only for the rows that have changed and
// that the receiver needs.
//
// Each exchange has a sequence number, called its beat. A sender must not begin a new beat with a
// neighbour until that neighbour has received the last one, which a reply or the aggregator's next
// question shows.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_EXCHANGE_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_EXCHANGE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "problems/fit/features/runs.h"
#include "problems/team/totals.h"
#include "problems/team/worker.h"

namespace evenkeel::problems::features {

// One agent's end of the exchange, both as a reader and as a home. Lost messages are recovered by
// the receiver, which asks again after a timeout.
class Exchange {
 public:
  // Selects the neighbours that take part in a beat.
  using AgentFilter = std::function<bool(int agent)>;
  static bool Everyone(int /*agent*/) { return true; }

  // Serves one attempt, and ignores the messages of any other. `context` must outlive it.
  Exchange(problems::WorkerContext& context, uint64_t attempt)
      : context_(context), attempt_(attempt) {}

  // Adds a neighbour, which may be this agent itself. `lent` lists the rows that this agent reads
  // and whose home is the neighbour. `hosted` lists the rows that the neighbour reads and whose
  // home is this agent, as positions among this agent's home rows.
  void Connect(int agent, std::vector<int> lent, std::vector<int> hosted);

  // The reader's side, whose vectors have one number for every row of the data. Contribute sends
  // this agent's parts to the homes. Fetch writes the homes' sums into `predictions`, or returns
  // false if some have not arrived yet.
  void Contribute(uint64_t beat, std::span<const double> totals);
  bool Fetch(uint64_t beat, std::span<double> predictions, runtime::Time now);
  // The home's side, whose vectors have one number for each home row. Share sends the sums to the
  // readers. Collect adds up the readers' parts into `sums`, or returns false if some have not
  // arrived yet.
  void Share(uint64_t beat, std::span<const double> sums, const AgentFilter& takes_part = Everyone);
  bool Collect(uint64_t beat, std::span<double> sums, runtime::Time now,
               const AgentFilter& takes_part = Everyone);

  void Hear(int agent, const say::Feed& feed);
  // Asks again for the totals that are overdue, and returns when to be called next.
  runtime::Time Advance(runtime::Time now);

 private:
  // This agent's end of the connection between one reader and one home.
  struct Channel {
    // Where each entry of the totals lies in the caller's vector.
    std::vector<int> places;
    problems::SentTotals sent;
    uint64_t sent_beat = 0;
    problems::ReceivedTotals received;
    uint64_t received_beat = 0;
    // The beat that the caller is waiting for. It has arrived once `received_beat` reaches it.
    uint64_t awaited = 0;
    runtime::Time ask_at = runtime::kNever;
    runtime::Duration timeout{0};
  };
  // Keyed by the neighbour's number.
  using Channels = std::map<int, Channel>;

  void Publish(bool up, uint64_t beat, std::span<const double> values,
               const AgentFilter& takes_part);
  // Returns whether `beat` has arrived on all selected channels, and starts the timeout of those on
  // which it has not.
  bool Await(Channels& channels, uint64_t beat, runtime::Time now, const AgentFilter& takes_part);
  void SendTotals(int agent, bool up, const Channel& channel, uint64_t since);
  void RequestTotals(int agent, bool up, const Channel& channel, uint64_t beat);
  void SendFeed(int agent, bool up, uint64_t beat, say::Feed feed);

  problems::WorkerContext& context_;
  const uint64_t attempt_;
  // The channels to the homes of the rows that this agent reads, and to the readers of its home
  // rows.
  Channels homes_;
  Channels readers_;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_EXCHANGE_H_
