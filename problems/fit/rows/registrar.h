// The judge's first job: it collects the agents' censuses, and hands out the terms.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_REGISTRAR_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_REGISTRAR_H_

#include <optional>
#include <set>
#include <vector>

#include "problems/fit/rows/terms.h"
#include "problems/team/aggregator.h"

namespace evenkeel::problems::rows {

class Registrar {
 public:
  // `context` outlives it. If `hurried`, it issues terms without those who are long in coming.
  Registrar(const runtime::Records& records, AggregatorContext& context, bool hurried,
            runtime::Time now);

  // `census` is empty from an agent that only asks for the terms.
  void Hear(int agent, const v1::RowsCensus& census, runtime::Time now);
  // As Aggregator::Advance.
  runtime::Time Advance(runtime::Time now);

  // Null until there are terms. It counts the agents so far, and has the terms' features.
  const Whole* whole() const { return whole_ ? &*whole_ : nullptr; }
  uint32_t revision() const { return terms_ ? terms_->revision() : 0; }
  // Whether `whole` counts every agent, and so will not change again.
  bool complete() const { return whole_ && whole_->census.agents == std::ssize(censuses_); }

 private:
  bool AllHeard() const;
  void Recount();

  AggregatorContext& context_;
  const bool hurried_;
  std::vector<std::optional<v1::RowsCensus>> censuses_;
  runtime::Time last_heard_;
  // Whether `whole_` lacks some of the censuses.
  bool outdated_ = false;
  std::optional<Whole> whole_;
  std::optional<v1::RowsTerms> terms_;
  // The agents that are to be sent the terms, or else a receipt.
  std::set<int> owed_;
};

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_REGISTRAR_H_
