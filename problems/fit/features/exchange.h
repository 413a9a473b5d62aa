// Adds up the agents' parts of the rows' predictions. Each row has a home, at one of the agents
// that read it. Parts go up to the home and the sum comes down, both as running totals, and only
// for the rows that have changed and that the receiver needs.
//
// Exchanges are numbered by beats. A sender must not begin a new beat with a neighbour before that
// one has had the last, as a reply or the judge's next question shows.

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

class Exchange {
 public:
  // Which neighbours take part in a beat.
  using Party = std::function<bool(int agent)>;
  static bool Everyone(int /*agent*/) { return true; }

  // For one attempt.
  Exchange(problems::WorkerContext& context, uint64_t attempt)
      : context_(context), attempt_(attempt) {}

  // `lent` are rows, and `hosted` are places in the home's rows.
  void Connect(int agent, std::vector<int> lent, std::vector<int> hosted);

  // As a reader of rows, with one number for each of all rows. Fetch is false while it waits.
  void Contribute(uint64_t beat, std::span<const double> totals);
  bool Fetch(uint64_t beat, std::span<double> predictions, runtime::Time now);
  // As a home, with one number for each of its rows. Collect is false while it waits.
  void Share(uint64_t beat, std::span<const double> sums, const Party& party = Everyone);
  bool Collect(uint64_t beat, std::span<double> sums, runtime::Time now,
               const Party& party = Everyone);

  void Hear(int agent, const say::Feed& feed);
  // Asks again for what is overdue.
  runtime::Time Advance(runtime::Time now);

 private:
  // This agent's end of the way between one reader and one home.
  struct Line {
    std::vector<int> places;
    problems::SentTotals sent;
    uint64_t sent_beat = 0;
    problems::ReceivedTotals received;
    uint64_t received_beat = 0;
    uint64_t awaited = 0;
    runtime::Time ask_at = runtime::kNever;
    runtime::Duration patience{0};
  };
  // By the neighbour.
  using Lines = std::map<int, Line>;

  void Publish(bool up, uint64_t beat, std::span<const double> values, const Party& party);
  bool Await(Lines& lines, uint64_t beat, runtime::Time now, const Party& party);
  void SendTotals(int agent, bool up, const Line& line, uint64_t since);
  void Ask(int agent, bool up, const Line& line, uint64_t beat);
  void Post(int agent, bool up, uint64_t beat, say::Feed feed);

  problems::WorkerContext& context_;
  const uint64_t attempt_;
  Lines homes_;
  Lines readers_;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_EXCHANGE_H_
