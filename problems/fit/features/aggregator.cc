// The coordinator's part in a fit by columns. It assigns the features, and then leads the agents
// through *rounds*. Each round is a fixed series of questions: Look at a point, Probe the slopes
// there, Descend if the method draws blocks, and Weigh the candidate. An *attempt* is the run of
// rounds since the features were last assigned; a new one begins whenever an agent has lost its
// state.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "problems/fit/features/assignment.h"
#include "problems/fit/features/features.h"
#include "problems/fit/fit_input.h"
#include "solver/fit/features/step_control.h"
#include "solver/termination.h"

namespace evenkeel::problems::features {
namespace {

// The fit has stalled after this many rounds in which neither the objective nor the error falls.
constexpr int kMostIdleRounds = 100;
// The steps of prcd or pcdm in one round. A round's certificate costs about as much as a pass, and
// a pause has to wait for it.
constexpr int64_t kFewestRoundSteps = 16;
constexpr int64_t kMostRoundSteps = 512;

using Answers = std::vector<say::Answer>;

double Total(const Answers& answers, double (say::Answer::*field)() const) {
  double sum = 0;
  for (const say::Answer& answer : answers) sum += (answer.*field)();
  return sum;
}

class ColumnAggregator final : public problems::Aggregator {
 public:
  ColumnAggregator(const runtime::Records& records, problems::AggregatorContext& context,
                   runtime::Time now)
      : context_(context), roster_(context.config().roster), draws_(roster_.method() != "auto") {
    const auto saved = records.find(kDocketKey);
    if (saved != records.end() && !docket_.ParseFromString(saved->second)) docket_.Clear();
    if (docket_.has_result()) {
      context_.Announce(docket_.result());
    } else {
      BeginAttempt(now);
    }
  }

  void Gathered(const std::vector<std::string>& texts, runtime::Time now) override {
    Answers answers(texts.size());
    for (size_t agent = 0; agent < texts.size(); ++agent) {
      if (!answers[agent].ParseFromString(texts[agent])) return Malformed();
    }
    switch (question_.kind_case()) {
      case say::Question::kDescribe:
        return Assign(answers);
      case say::Question::kAssign:
        Pose(1).mutable_begin();
        Ask();
        // Before the totals, prcd and pcdm exchange what their step weights need.
        ++beat_;
        return;
      case say::Question::kLook:
        return Probe(answers);
      case say::Question::kProbe:
        return Probed(answers, now);
      case say::Question::kWeigh:
        return Weighed(answers, now);
      default:
        return Weigh(answers);
    }
  }

  void Hear(int /*agent*/, const std::string& message, runtime::Time now) override {
    say::Lost lost;
    if (lost.ParseFromString(message) && lost.attempt() == docket_.attempt() &&
        !docket_.has_result()) {
      BeginAttempt(now);
    }
  }

  runtime::Time Advance(runtime::Time /*now*/) override {
    if (resting_ && !context_.paused()) Look();
    return runtime::kNever;
  }

  bool Quiet() const override { return resting_ || docket_.has_result(); }

 private:
  void BeginAttempt(runtime::Time now) {
    docket_.set_attempt(docket_.attempt() + 1);
    Save(now);
    step_control_.reset();
    resting_ = false;
    idle_rounds_ = 0;
    beat_ = 0;
    Pose(0).mutable_describe();
    Ask();
  }

  void Assign(const Answers& answers) {
    std::vector<say::Description> descriptions(answers.size());
    std::ranges::transform(answers, descriptions.begin(), &say::Answer::description);
    absl::StatusOr<Assignment> assignment = Assignment::From(context_.config(), descriptions);
    if (!assignment.ok()) return context_.Refuse(assignment.status());
    assignment_ = *std::move(assignment);
    std::vector<std::string> questions;
    for (say::Question::Assign& order : std::exchange(assignment_.orders, {})) {
      order.set_steps(docket_.steps());
      *Pose(0).mutable_assign() = std::move(order);
      questions.push_back(question_.SerializeAsString());
    }
    context_.AskEach(std::move(questions));
  }

  // Begins a round. A *still* round takes no step, and only brings the certificate up to date with
  // the weights.
  void Look() {
    resting_ = false;
    still_ = context_.paused() || Exhausted() || std::exchange(nearly_, false);
    if (still_) step_control_->Restart();
    say::Question::Look& look = *Pose(1).mutable_look();
    look.set_keep(std::exchange(keep_, false));
    if (!draws_) {
      look.set_momentum(step_control_->momentum());
      look.set_intercept(step_control_->InterceptAtY());
    }
    at_x_ = look.momentum() == 0;
    Ask();
  }

  void Probe(const Answers& answers) {
    sums_ = {};
    for (const say::Answer& answer : answers) {
      sums_.slope += answer.sums().slope();
      sums_.steepness += answer.sums().steepness();
      sums_.curvature += answer.sums().curvature();
    }
    say::Question::Probe& probe = *Pose(0).mutable_probe();
    probe.mutable_sums()->set_slope(sums_.slope);
    probe.mutable_sums()->set_steepness(sums_.steepness);
    probe.mutable_sums()->set_curvature(sums_.curvature);
    if (!draws_ && !still_) probe.set_damping(step_control_->damping());
    Ask();
  }

  void Probed(const Answers& answers, runtime::Time now) {
    dual_ = {};
    double steepest = roster_.intercept() ? std::abs(sums_.slope) : 0;
    for (const say::Answer& answer : answers) {
      const say::Answer::Dual& dual = answer.dual();
      dual_.Merge({dual.scale(), dual.base(), dual.rise(), dual.idle_scale()});
      steepest = std::max(steepest, answer.steepest());
    }
    if (!math::HasBound(assignment_.settings.penalty)) {
      const double residual = math::RelativeResidual(steepest, x_.certificate.objective);
      NoteError(residual);
      // A residual proves nothing about another point than its own.
      nearly_ = residual <= roster_.tolerance();
      if (at_x_) (best_ = x_).certificate.residual = residual;
      if (at_x_ && nearly_) return Conclude(now);
    }
    if (!draws_) return Weigh(answers);
    say::Question::Descend& descend = *Pose(0).mutable_descend();
    descend.set_steps(still_ ? 0 : RoundSteps());
    descend.set_omega(omega_);
    Ask();
    beat_ += descend.steps() + 1;
  }

  int64_t RoundSteps() const {
    const int64_t pass = assignment_.block_count / std::max(1, roster_.tau());
    const int64_t steps =
        std::clamp(std::max(pass, docket_.steps() / 8), kFewestRoundSteps, kMostRoundSteps);
    return roster_.has_max_steps() ? std::min(steps, roster_.max_steps() - docket_.steps()) : steps;
  }

  // Assembles the candidate model from the answers, and asks for its loss.
  void Weigh(const Answers& answers) {
    candidate_ = {.certificate = {.objective = Total(answers, &say::Answer::penalty)},
                  .weights = std::vector<double>(assignment_.feature_count),
                  .intercept = answers.back().intercept()};
    for (size_t agent = 0; agent < answers.size(); ++agent) {
      const std::vector<int>& own = assignment_.features[agent];
      const auto weights = UnpackWeights(answers[agent].weights(), static_cast<int>(own.size()));
      if (!weights) return Malformed();
      for (size_t place = 0; place < own.size(); ++place) {
        candidate_.weights[own[place]] = (*weights)[place];
      }
      omega_ = std::max(omega_, answers[agent].omega());
    }
    round_steps_ = question_.descend().steps();
    if (question_.has_probe() && still_) {
      candidate_.intercept = x_.intercept;
    } else if (question_.has_probe()) {
      round_steps_ = 1;
      candidate_.intercept = step_control_->Propose(
          sums_, {Total(answers, &say::Answer::energy), Total(answers, &say::Answer::recoil),
                  Total(answers, &say::Answer::lift), Total(answers, &say::Answer::travel)});
    }
    say::Question::Weigh& weigh = *Pose(0).mutable_weigh();
    // Under prcd and pcdm the intercept is part of the last agent's totals.
    if (!draws_) weigh.set_intercept(candidate_.intercept);
    if (step_control_ && math::HasBound(assignment_.settings.penalty)) {
      for (const double scale : {dual_.scale, dual_.idle_scale}) weigh.add_scales(scale);
    }
    Ask();
  }

  void Weighed(const Answers& answers, runtime::Time now) {
    const double objective = candidate_.certificate.objective += Total(answers, &say::Answer::loss);
    if (!question_.weigh().scales().empty() && !TakeBound(answers)) return Malformed();
    const bool first = !step_control_;
    if (first) step_control_.emplace(roster_.intercept(), candidate_.intercept, objective);
    keep_ = first || draws_ ||
            (!still_ && step_control_->Weigh(objective, Total(answers, &say::Answer::bend)));
    docket_.set_steps(docket_.steps() + round_steps_);
    // Far from the optimum a round of few steps may draw only blocks that stay as they are.
    const bool counts = round_steps_ > 0 && (!draws_ || SweptSinceIdle());
    idle_rounds_ = objective < best_.certificate.objective ? 0 : idle_rounds_ + (counts ? 1 : 0);
    if (keep_) x_ = std::move(candidate_);
    if (keep_ && (first || !still_) &&
        math::features::NoWorse(objective, best_.certificate.objective))
      best_ = x_;
    best_.certificate.bound = bound_;
    if (bound_) NoteError(best_.certificate.error());

    const bool certified = !first && still_;
    if ((bound_ && Proved()) || (certified && Exhausted())) return Conclude(now);
    if (now >= saved_at_ + context_.config().timing().heartbeat) Save(now);
    context_.Announce(Result());
    if (certified && context_.paused()) {
      resting_ = true;
      AskToSave();
    } else {
      Look();
    }
  }

  bool TakeBound(const Answers& answers) {
    double at_scale = 0;
    double at_idle_scale = 0;
    for (const say::Answer& answer : answers) {
      if (answer.conjugates_size() != 2) return false;
      at_scale += answer.conjugates(0);
      at_idle_scale += answer.conjugates(1);
    }
    const double bound =
        dual_.Bound([&](double scale) { return scale == dual_.scale ? at_scale : at_idle_scale; });
    if (std::isfinite(bound)) bound_ = std::max(bound, bound_.value_or(bound));
    return true;
  }

  // Whether a pass's worth of steps has been taken since this was last true.
  bool SweptSinceIdle() {
    if ((docket_.steps() - swept_at_) * roster_.tau() < assignment_.block_count) return false;
    swept_at_ = docket_.steps();
    return true;
  }

  void NoteError(double error) {
    if (error >= least_error_) return;
    least_error_ = error;
    idle_rounds_ = 0;
  }

  math::AnswerEvidence Evidence() const { return best_.certificate.Evidence(roster_.tolerance()); }
  bool Proved() const { return math::Decide(Evidence()).outcome.has_value(); }
  bool OutOfSteps() const {
    return roster_.has_max_steps() && docket_.steps() >= roster_.max_steps();
  }
  bool Exhausted() const { return OutOfSteps() || idle_rounds_ >= kMostIdleRounds; }

  v1::Result Result() {
    best_.steps = docket_.steps();
    v1::Result result = FitResult(best_, assignment_.schema, roster_.intercept());
    if (roster_.topology().shape() != "expander") {
      result.add_notes("topology is not used: agents that hold columns talk if they share rows.");
    }
    return result;
  }

  void Conclude(runtime::Time now) {
    // This is called only with a proof, or when the steps or the patience have run out.
    math::RunEvidence run = {.out_of_steps = OutOfSteps()};
    if (!run.out_of_steps) run.stall = math::Stall{math::Algorithm::kDescent};
    best_.SetTermination(math::Decide(Evidence(), run));
    *docket_.mutable_result() = Result();
    Save(now);
    AskToSave();
    context_.Announce(docket_.result());
  }

  void Save(runtime::Time now) {
    context_.Keep(kDocketKey, docket_.SerializeAsString());
    saved_at_ = now;
  }

  void AskToSave() {
    for (int agent = 0; agent < context_.config().size(); ++agent) context_.Tell(agent, "");
  }

  // Starts a new question, which lies `beats` exchanges between agents after the last one.
  say::Question& Pose(int beats) {
    question_.Clear();
    question_.set_attempt(docket_.attempt());
    question_.set_beat(beat_ += beats);
    return question_;
  }
  void Ask() { context_.Ask(question_.SerializeAsString()); }
  void Malformed() {
    context_.Refuse(absl::InvalidArgumentError("an agent's answer is malformed"));
  }

  problems::AggregatorContext& context_;
  const v1::Scenario roster_;
  // Whether the method draws blocks, as prcd and pcdm do.
  const bool draws_;
  say::Docket docket_;
  runtime::Time saved_at_ = runtime::kLongAgo;
  // The best model and the best bound, which are kept through all attempts.
  math::FitSolution best_ = {.certificate = {.objective = math::kInfinity}};
  std::optional<double> bound_;
  double least_error_ = math::kInfinity;
  int idle_rounds_ = 0;
  int64_t swept_at_ = 0;

  Assignment assignment_;
  int omega_ = 0;
  say::Question question_;
  uint64_t beat_ = 0;
  // It is absent until the attempt's first weights have been weighed.
  std::optional<math::features::StepControl> step_control_;
  math::FitSolution x_;
  math::FitSolution candidate_;
  bool keep_ = false;
  bool resting_ = false;
  // Whether the residual was within the tolerance at a point that momentum had moved away from x_.
  // The next round is then a still one, to measure x_ itself.
  bool nearly_ = false;

  // The state of the present round.
  bool still_ = false;
  bool at_x_ = false;
  int64_t round_steps_ = 0;
  math::features::RowSums sums_;
  math::DualSums dual_;
};

}  // namespace

std::unique_ptr<problems::Aggregator> MakeAggregator(const runtime::Records& records,
                                                     problems::AggregatorContext& context,
                                                     runtime::Time now) {
  return std::make_unique<ColumnAggregator>(records, context, now);
}

}  // namespace evenkeel::problems::features
