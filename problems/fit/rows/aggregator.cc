// The coordinator's part in a fit by rows. It issues the terms, draws the coordinates of
// averaging-sync, and checks the agents' model whenever they reach a goal. Once the terms are out,
// no step of `auto` waits for it.

#include <algorithm>
#include <utility>

#include "problems/fit/rows/census_collector.h"
#include "problems/fit/rows/codec.h"
#include "problems/fit/rows/method_runner.h"
#include "problems/fit/rows/rows.h"
#include "problems/fit/rows/rows_settings.h"

namespace evenkeel::problems::rows {
namespace {

// The store's key for the final v1::Result.
constexpr char kResultKey[] = "result";
constexpr int kDrawsInANotice = 1024;
// The longest time between polls for the model while an agent is away, in heartbeats.
constexpr int kLongestPollGap = 128;

class RowsAggregator final : public Aggregator {
 public:
  RowsAggregator(const runtime::Records& records, AggregatorContext& context, runtime::Time now)
      : context_(context),
        timing_(context.config().timing()),
        settings_(MakeRowsSettings(context.config().roster, context.config().size())),
        censuses_(records, context, settings_.method == math::rows::Method::kAuto, now),
        result_(ReadRecord<v1::Result>(records, kResultKey)),
        poll_at_(now + timing_.silence),
        polled_(size()) {}

  void Hear(int agent, const std::string& message, runtime::Time now) override {
    v1::RowsRequest request;
    if (!request.ParseFromString(message)) return;
    if (request.has_draws_from()) return Draw(agent, request.draws_from());
    if (request.has_estimate()) return NotePolled(agent, request);
    censuses_.Hear(agent, request.census(), now);
  }

  void Gathered(const std::vector<std::string>& answers, runtime::Time /*now*/) override {
    std::vector<v1::RowsAnswer> parsed(answers.size());
    for (size_t agent = 0; agent < answers.size(); ++agent) {
      if (!parsed[agent].ParseFromString(answers[agent])) return AskEstimates();
    }
    if (stage_ == Step::kGoal) {
      const bool calm = std::ranges::all_of(parsed, &v1::RowsAnswer::calm);
      reached_ = calm ? math::rows::Reached::kCalm : math::rows::Reached::kSteps;
      AskEstimates();
    } else if (stage_ == Step::kEstimate) {
      Propose(parsed);
    } else if (stage_ == Step::kQuery) {
      Certify(parsed);
    } else if (stage_ == Step::kFinish) {
      stage_ = Step::kDone;
      context_.Announce(*result_);
    }
  }

  runtime::Time Advance(runtime::Time now) override {
    const runtime::Time wake = censuses_.Advance(now);
    if (stage_ == Step::kCensus && censuses_.complete()) Begin();
    if (paused_ != context_.paused()) {
      paused_ = !paused_;
      poll_at_ = now;
      poll_gap_ = timing_.retry;
    }
    if (stage_ == Step::kGoal && paused_) AskEstimates();
    if (stage_ == Step::kRest && !paused_) AskGoal();
    return std::min(wake, PollWhileAway(now));
  }

  bool Quiet() const override { return stage_ == Step::kRest || stage_ == Step::kDone; }

 private:
  enum class Step { kCensus, kGoal, kEstimate, kQuery, kRest, kFinish, kDone };

  int size() const { return context_.config().size(); }
  const Whole& whole() const { return *censuses_.whole(); }
  size_t ModelSize() const {
    return whole().census.squares.size() + (settings_.fit.intercept ? 1 : 0);
  }

  void Begin() {
    if (result_) return AskFinish(/*queried=*/false);
    certifier_.emplace(settings_, whole().census);
    Announce();
    AskGoal();
  }

  void Draw(int agent, int64_t first) {
    if (!censuses_.whole() || first < 0 || first > INT64_MAX - kDrawsInANotice) return;
    v1::RowsNotice notice;
    notice.set_first_round(first);
    for (int64_t ahead = 0; ahead < kDrawsInANotice; ++ahead) {
      notice.add_draws(math::rows::OracleDraw(settings_.seed, first + ahead, ModelSize()));
    }
    context_.Tell(agent, notice.SerializeAsString());
  }

  void Ask(Step step, v1::RowsQuestion question) {
    stage_ = step;
    question.set_revision(censuses_.revision());
    context_.Ask(question.SerializeAsString());
  }

  void AskGoal() {
    reached_ = math::rows::Reached::kNothing;
    v1::RowsQuestion question;
    question.mutable_goal()->set_unrest(certifier_->goal().unrest);
    question.mutable_goal()->set_steps(certifier_->goal().steps);
    Ask(Step::kGoal, std::move(question));
  }

  void AskEstimates() {
    if (result_) return AskFinish(/*queried=*/false);
    under_pause_ = paused_;
    v1::RowsQuestion question;
    question.mutable_estimate();
    Ask(Step::kEstimate, std::move(question));
  }

  // Returns the estimates that have the right size, and notes their steps and staleness.
  std::vector<std::vector<double>> Collect(std::span<const v1::RowsAnswer> answers) {
    std::vector<std::vector<double>> estimates;
    for (const v1::RowsAnswer& answer : answers) {
      if (answer.estimate_size() != ModelSize()) continue;
      estimates.push_back(Get(answer.estimate()));
      steps_ = std::max(steps_, answer.steps());
      if (answer.has_staleness()) staleness_ = answer.staleness();
    }
    return estimates;
  }

  void Propose(std::span<const v1::RowsAnswer> answers) {
    const std::vector<std::vector<double>> estimates = Collect(answers);
    if (estimates.empty()) return AskGoal();
    // In rounds the last step counts only once all have made it.
    if (math::rows::GoesInRounds(settings_.method)) {
      steps_ = std::ranges::min(answers, {}, &v1::RowsAnswer::steps).steps();
    }
    query_ = certifier_->Propose(estimates);
    v1::RowsQuestion question;
    *question.mutable_query() = Encode(query_);
    Ask(Step::kQuery, std::move(question));
  }

  void Certify(std::span<const v1::RowsAnswer> answers) {
    math::rows::Evaluation sum;
    for (const v1::RowsAnswer& answer : answers) {
      const math::rows::Evaluation evaluation = Decode(answer);
      if (!evaluation.Answers(query_)) return AskGoal();
      sum.Add(evaluation);
    }
    certifier_->Check(sum, steps_, reached_);
    v1::Result result = Announce();
    if (certifier_->answer().solution.outcome) {
      result_ = std::move(result);
      context_.Keep(kResultKey, result_->SerializeAsString());
      return AskFinish(certifier_->model() == query_.model);
    }
    if (!paused_ || !under_pause_) return AskGoal();
    stage_ = Step::kRest;
  }

  // Announces the certifier's answer as work in progress, even if it has an outcome, since that is
  // shown only once every agent has the model. Returns the result with its true status.
  v1::Result Announce() {
    math::rows::Answer answer = certifier_->answer();
    answer.staleness = staleness_;
    v1::Result result = RowsResult(answer, whole().schema, settings_.fit.intercept);
    v1::Result working = result;
    working.set_status(v1::STATUS_WORKING);
    context_.Announce(std::isfinite(result.objective()) ? std::move(working) : v1::Result());
    return result;
  }

  // The result is announced once every agent has it. `queried` says that they have its model.
  void AskFinish(bool queried) {
    v1::RowsQuestion question;
    Numbers& model = *question.mutable_finish()->mutable_model();
    if (!queried) {
      model = result_->weights();
      if (settings_.fit.intercept) model.Add(result_->intercept());
    }
    Ask(Step::kFinish, std::move(question));
  }

  // While an agent is away nothing can be proved, but the others' model is asked for now and then.
  runtime::Time PollWhileAway(runtime::Time now) {
    if (!censuses_.whole() || result_) return runtime::kNever;
    if (now < poll_at_) return poll_at_;
    std::vector<int> present;
    for (int agent = 0; agent < size(); ++agent) {
      if (context_.Present(agent)) present.push_back(agent);
    }
    if (std::ssize(present) == size()) {
      polled_.assign(size(), {});
      poll_gap_ = timing_.heartbeat;
    } else {
      v1::RowsNotice notice;
      notice.set_wants_estimate(true);
      for (const int agent : present) context_.Tell(agent, notice.SerializeAsString());
      poll_gap_ = std::min(4 * poll_gap_, kLongestPollGap * timing_.heartbeat);
    }
    return poll_at_ = now + poll_gap_;
  }

  void NotePolled(int agent, const v1::RowsRequest& request) {
    if (!censuses_.whole() || result_ || request.revision() != censuses_.revision()) return;
    bool away = false;
    for (int other = 0; other < size(); ++other) away |= !context_.Present(other);
    polled_[agent] = request.estimate();
    const std::vector<std::vector<double>> estimates = Collect(polled_);
    if (!away || estimates.empty()) return;
    math::rows::Certifier merger(settings_, whole().census);
    const std::vector<double>& model = merger.Propose(estimates).model;
    v1::Result result;
    result.set_status(v1::STATUS_WORKING);
    Put(std::span(model).first(whole().census.squares.size()), result.mutable_weights());
    if (settings_.fit.intercept)
      result.set_intercept(math::Uncentred(model.back(), model, whole().census.far));
    result.set_disagreement(merger.answer().disagreement);
    *result.mutable_schema() = whole().schema;
    result.mutable_counts()->set_steps(steps_);
    context_.Announce(std::move(result));
  }

  AggregatorContext& context_;
  const runtime::Timing timing_;
  const math::rows::Settings settings_;

  CensusCollector censuses_;
  // It is present once the fit has an outcome.
  std::optional<v1::Result> result_;

  // It is present once all agents' rows have been counted.
  std::optional<math::rows::Certifier> certifier_;
  Step stage_ = Step::kCensus;
  math::rows::Reached reached_ = math::rows::Reached::kNothing;
  math::rows::Query query_;
  int64_t steps_ = 0;
  std::optional<int64_t> staleness_;
  bool paused_ = false;
  // Whether the present check began under a pause.
  bool under_pause_ = false;

  runtime::Time poll_at_;
  runtime::Duration poll_gap_ = timing_.heartbeat;
  std::vector<v1::RowsAnswer> polled_;
};

}  // namespace

std::unique_ptr<Aggregator> MakeAggregator(const runtime::Records& records,
                                           AggregatorContext& context, runtime::Time now) {
  return std::make_unique<RowsAggregator>(records, context, now);
}

}  // namespace evenkeel::problems::rows
