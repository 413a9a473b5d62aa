#include "problems/fit/rows/census_collector.h"

#include <algorithm>
#include <utility>

#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"

namespace evenkeel::problems::rows {
namespace {

// The prefix of the store's keys for each agent's v1::RowsCensus. The agent's number follows it.
constexpr char kCensusKey[] = "census/";

}  // namespace

CensusCollector::CensusCollector(const runtime::Records& records, AggregatorContext& context,
                                 bool skip_late, runtime::Time now)
    : context_(context),
      skip_late_(skip_late),
      censuses_(context.config().size()),
      last_heard_(now),
      terms_(ReadRecord<v1::RowsTerms>(records, kTermsKey)) {
  for (int agent = 0; agent < std::ssize(censuses_); ++agent) {
    const auto census =
        ReadRecord<v1::RowsCensus>(records, runtime::NumberedKey(kCensusKey, agent));
    if (census && Decode(*census)) censuses_[agent] = census;
    outdated_ |= censuses_[agent].has_value();
  }
}

void CensusCollector::Hear(int agent, const v1::RowsCensus& census, runtime::Time now) {
  if (!censuses_[agent] && Decode(census)) {
    censuses_[agent] = census;
    context_.Keep(runtime::NumberedKey(kCensusKey, agent), census.SerializeAsString());
    last_heard_ = now;
    outdated_ = true;
  }
  if (censuses_[agent]) to_notify_.insert(agent);
}

runtime::Time CensusCollector::Advance(runtime::Time now) {
  runtime::Time due =
      skip_late_ ? last_heard_ + context_.config().timing().silence : runtime::kNever;
  if (terms_ || AllHeard()) due = now;
  if (outdated_ && now >= due) MergeCensuses();
  for (const int agent : std::exchange(to_notify_, {})) {
    v1::RowsNotice notice;
    notice.set_counted(true);
    if (terms_) *notice.mutable_terms() = *terms_;
    context_.Tell(agent, notice.SerializeAsString());
  }
  return outdated_ ? due : runtime::kNever;
}

bool CensusCollector::AllHeard() const {
  return std::ranges::all_of(censuses_, [](const auto& census) { return census.has_value(); });
}

void CensusCollector::MergeCensuses() {
  outdated_ = false;
  absl::StatusOr<Whole> whole = Merge(context_.config(), censuses_);
  const absl::Status usable = whole.ok() ? whole->CheckUsable() : whole.status();
  if (!usable.ok()) {
    // Data with only one class is no reason to refuse yet, since an agent that is still to come may
    // have the other.
    if (!whole.ok() || AllHeard()) context_.Refuse(usable);
    return;
  }
  whole_ = *std::move(whole);
  v1::RowsTerms terms;
  *terms.mutable_whole() = Encode(whole_->census, whole_->schema);
  if (terms_ && StillServes(terms_->whole(), terms.whole())) return;
  terms.set_revision(terms_ ? terms_->revision() + 1 : 0);
  context_.Keep(kTermsKey, terms.SerializeAsString());
  terms_ = std::move(terms);
  for (int agent = 0; agent < std::ssize(censuses_); ++agent) {
    if (censuses_[agent]) to_notify_.insert(agent);
  }
}

}  // namespace evenkeel::problems::rows
