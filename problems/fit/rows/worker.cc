// The worker of a fit by rows. Under every method it sends its census, receives the terms (terms.h)
// and answers the aggregator's checks. The method's own steps are left to a MethodRunner.

#include <algorithm>
#include <utility>

#include "problems/fit/fit_parts.h"
#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "problems/fit/rows/rows.h"
#include "problems/fit/rows/rows_settings.h"
#include "problems/fit/rows/terms.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems::rows {
namespace {

class RowsWorker final : public Worker {
 public:
  RowsWorker(const scenario::FitData& data, const runtime::Records& records, WorkerContext& context,
             runtime::Time now)
      : data_(data),
        context_(context),
        settings_(MakeRowsSettings(context.config().roster, context.config().size())),
        rate_limiter_(context, now),
        retry_(context.config().timing()),
        query_(ReadRecord<v1::RowsQuestion::Query>(records, kQueryKey)),
        finished_(records.contains(kModelKey)) {
    if (const auto terms = ReadRecord<v1::RowsTerms>(records, kTermsKey))
      Enter(*terms, records, now);
    counted_ = runner_ != nullptr;
  }

  void Hear(int agent, const std::string& message, runtime::Time now) override {
    v1::RowsMessage parsed;
    if (!parsed.ParseFromString(message) || finished_) return;
    if (Has(parsed.revision())) runner_->Hear(agent, parsed, now);
  }

  void HearAggregator(const std::string& message, runtime::Time now) override {
    v1::RowsNotice notice;
    if (!notice.ParseFromString(message)) return;
    counted_ |= notice.counted();
    owes_estimate_ |= notice.wants_estimate();
    const v1::RowsTerms& terms = notice.terms();
    if (notice.has_terms() && (!runner_ || terms.revision() > revision_) && Enter(terms, {}, now)) {
      context_.Keep(kTermsKey, terms.SerializeAsString());
      // Records of edges are void under new terms. Only `auto` begins before all agents are
      // counted, so only its terms can change.
      const math::Graph& graph = context_.config().graph;
      for (int k = 0; revision_ > 0 && k < graph.Degree(context_.self()); ++k) {
        context_.Keep(runtime::NumberedKey(kEdgeKey, graph.Neighbour(context_.self(), k)),
                      std::nullopt);
      }
    }
    if (runner_) runner_->HearAggregator(notice);
  }

  std::optional<std::string> Answer(const std::string& question, runtime::Time now) override {
    v1::RowsQuestion asked;
    if (!asked.ParseFromString(question) || !Has(asked.revision())) return std::nullopt;
    if (asked.has_goal()) goal_ = {asked.goal().unrest(), asked.goal().steps()};
    v1::RowsAnswer answer;
    answer.set_calm(asked.has_goal() && runner_->Calm(goal_));
    if (asked.has_goal() && !answer.calm() && runner_->steps() < goal_.steps) return std::nullopt;
    if (!rate_limiter_.Permits(now)) {
      answering_ = true;
      return std::nullopt;
    }
    if (asked.has_estimate()) answer = Estimate();
    if (asked.has_query()) {
      if (asked.query().model_size() != shard_->size()) return std::nullopt;
      query_ = asked.query();
      context_.Keep(kQueryKey, query_->SerializeAsString());
      answer = Encode(math::rows::Evaluation::Of(*shard_, Decode(*query_)));
    }
    if (asked.has_finish()) Finish(asked.finish());
    return answer.SerializeAsString();
  }

  runtime::Time Advance(runtime::Time now) override {
    runtime::Time wake = AskForTerms(now);
    if (runner_ && owes_estimate_ && rate_limiter_.Permits(now)) {
      v1::RowsRequest request;
      *request.mutable_estimate() = Estimate();
      request.set_revision(revision_);
      context_.Tell(request.SerializeAsString());
      owes_estimate_ = false;
    }
    // Answers to the aggregator come first, or the runner would take all the bandwidth.
    if (answering_ || (runner_ && owes_estimate_)) {
      answering_ &= !rate_limiter_.Permits(now);
      return std::max(rate_limiter_.Next(now), now + kSoon);
    }
    if (runner_ && !finished_ && !context_.paused())
      wake = std::min(wake, runner_->Advance(goal_, now));
    return wake;
  }

 private:
  // Whether the worker is on this revision of the terms. If the revision is newer, the next Advance
  // asks for it.
  bool Has(uint32_t revision) {
    outdated_ |= runner_ && revision > revision_;
    return runner_ && revision == revision_;
  }

  // Starts the runner anew under these terms. False if they are malformed or do not fit the data.
  bool Enter(const v1::RowsTerms& terms, const runtime::Records& records, runtime::Time now) {
    std::optional<math::rows::Census> whole = Decode(terms.whole());
    const std::optional<math::rows::Placement> placement =
        Place(data_.schema, data_.dataset.feature_count(), terms.whole().schema(),
              terms.whole().scales_size());
    if (!whole || whole->squares.empty() || !placement) return false;
    runner_.reset();
    whole_ = *std::move(whole);
    shard_.emplace(data_.dataset, settings_, whole_, *placement);
    revision_ = terms.revision();
    goal_ = math::rows::FirstGoal(settings_, whole_);
    outdated_ = false;
    const RunnerContext env = {context_, rate_limiter_, *shard_, revision_};
    runner_ = settings_.method == math::rows::Method::kAuto ? MakeAutoRunner(env, records, now)
              : settings_.method == math::rows::Method::kPscdStar ? MakeStarRunner(env, records)
                                                                  : MakeRoundsRunner(env, records);
    return true;
  }

  runtime::Time AskForTerms(runtime::Time now) {
    if (runner_ && !outdated_) return runtime::kNever;
    if (now < retry_.due()) return retry_.due();
    if (!rate_limiter_.Permits(now)) return rate_limiter_.Next(now);
    v1::RowsRequest request;
    if (!counted_) {
      *request.mutable_census() =
          Encode(math::rows::Census::Of(data_.dataset, settings_.fit), data_.schema);
    }
    context_.Tell(request.SerializeAsString());
    retry_.AskedAgain(now);
    return retry_.due();
  }

  v1::RowsAnswer Estimate() const {
    v1::RowsAnswer answer;
    runner_->Estimate(answer);
    answer.set_steps(runner_->steps());
    return answer;
  }

  void Finish(v1::RowsQuestion::Finish finish) {
    if (finish.model().empty() && query_) {
      Numbers& model = *finish.mutable_model() = query_->model();
      if (model.size() > whole_.squares.size()) {
        *model.rbegin() = math::Uncentred(*model.rbegin(), Get(model), whole_.far);
      }
    }
    context_.Keep(kModelKey, finish.SerializeAsString());
    finished_ = true;
  }

  const scenario::FitData& data_;
  WorkerContext& context_;
  const math::rows::Settings settings_;
  RateLimiter rate_limiter_;
  // When to ask for the terms again.
  RetryTimer retry_;
  std::optional<v1::RowsQuestion::Query> query_;
  bool finished_;
  // Whether the aggregator has this agent's census.
  bool counted_ = false;
  // Whether it has heard of newer terms than its own.
  bool outdated_ = false;
  // Whether an answer, or an estimate without a question, waits for bandwidth.
  bool answering_ = false;
  bool owes_estimate_ = false;

  // These follow from the terms.
  uint32_t revision_ = 0;
  math::rows::Census whole_;
  math::rows::Goal goal_;
  std::optional<math::rows::Shard> shard_;
  std::unique_ptr<MethodRunner> runner_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeWorker(const Part& part, const Memory& memory,
                                                   WorkerContext& context, runtime::Time now) {
  const TeamConfig& config = context.config();
  EK_RETURN_IF_ERROR(CheckRowsSettings(config.roster));
  EK_RETURN_IF_ERROR(CheckRowsGraph(config.roster, config.graph));
  EK_RETURN_IF_ERROR(CheckReadAlike(*part.data, config.roster));
  return std::make_unique<RowsWorker>(*part.data, memory.records, context, now);
}

}  // namespace evenkeel::problems::rows
