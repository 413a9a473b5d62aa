// The aggregator's first job in a fit by rows. Each agent sends a census, the summary statistics of
// its rows. From those the aggregator derives the terms: the statistics of the whole data, by which
// all agents size and scale the model alike.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_CENSUS_COLLECTOR_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_CENSUS_COLLECTOR_H_

#include <optional>
#include <set>
#include <vector>

#include "problems/fit/rows/terms.h"
#include "problems/team/aggregator.h"

namespace evenkeel::problems::rows {

// Collects and stores the censuses, and sends the terms to the agents. If a late census changes the
// terms by too much, it issues a new revision, and the agents start over.
class CensusCollector {
 public:
  // Resumes from `records`. `context` must outlive it. With `skip_late` it does not wait for all
  // agents, but issues terms once no new census has come for Timing::silence.
  CensusCollector(const runtime::Records& records, AggregatorContext& context, bool skip_late,
                  runtime::Time now);

  // Takes an agent's request. `census` is empty if the agent only asks for the terms.
  void Hear(int agent, const v1::RowsCensus& census, runtime::Time now);
  // Sends what is due, and returns when to be called again, as Aggregator::Advance does.
  runtime::Time Advance(runtime::Time now);

  // The merged censuses of the agents heard so far, with the same features as the terms. Null until
  // there are terms.
  const Whole* whole() const { return whole_ ? &*whole_ : nullptr; }
  uint32_t revision() const { return terms_ ? terms_->revision() : 0; }
  // Whether whole() counts every agent, and so will not change again.
  bool complete() const { return whole_ && whole_->census.agents == std::ssize(censuses_); }

 private:
  bool AllHeard() const;
  // Merges the censuses, and issues new terms if the present ones no longer serve.
  void MergeCensuses();

  AggregatorContext& context_;
  const bool skip_late_;
  std::vector<std::optional<v1::RowsCensus>> censuses_;
  runtime::Time last_heard_;
  // True if a census has arrived that `whole_` does not include yet.
  bool outdated_ = false;
  std::optional<Whole> whole_;
  std::optional<v1::RowsTerms> terms_;
  // The agents that are to be sent the terms or, while there are none, an acknowledgement.
  std::set<int> to_notify_;
};

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_CENSUS_COLLECTOR_H_
