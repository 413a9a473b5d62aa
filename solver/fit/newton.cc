#include "solver/fit/newton.h"

#include <algorithm>
#include <numeric>

#include "solver/fit/newton_step.h"
#include "solver/fit/screen.h"

namespace evenkeel::math {
namespace {

// The shares and sizes in here were tuned on the cases of tests/bench/fit.py.
class NewtonFit {
 public:
  NewtonFit(const Dataset& data, const FitSettings& settings, const BlockOptions& options)
      : data_(data),
        settings_(settings),
        options_(options),
        rows_(data.row_count()),
        logistic_(settings.loss == Loss::kLogistic),
        blocks_(settings, data.feature_count()),
        thread_pool_(ThreadPool::SizeFor(std::min<size_t>(data.matrix.values.size() / 16, rows_),
                                         options.threads)),
        screen_(data.matrix, blocks_, thread_pool_),
        random_(options.seed),
        slopes_(rows_),
        curvatures_(logistic_ ? rows_ : 0),
        shift_(rows_),
        trial_(rows_) {
    solution_.weights.assign(data.feature_count(), settings.penalty.Start());
    solution_.intercept = BestConstant(data, settings);
    z_ = Predictions(data.matrix, solution_.weights, solution_.intercept);
    penalty_ = settings.penalty.Start() == 0 ? 0 : blocks_.Value(solution_.weights);
    loss_ = TryRows(0);
  }

  FitSolution Run() {
    constexpr int kMostIdleSteps = 12;
    double least_error = kInfinity;
    double least_objective = kInfinity;
    for (int idle = 0;; ++solution_.steps) {
      Screen::Findings found = Certify();
      const double error = solution_.certificate.error();
      // Nearly equal columns can hide a large gain behind a small residual, which a step reveals.
      const bool settled =
          HasBound(settings_.penalty) ||
          least_objective - objective() <= options_.tolerance * std::max(1.0, objective());
      AnswerEvidence answer = solution_.certificate.Evidence(options_.tolerance);
      answer.provisional = !settled;
      solution_.SetTermination(Decide(answer));
      if (solution_.outcome) break;
      const bool better = error < 0.99 * least_error || objective() < least_objective * (1 - 1e-14);
      idle = better ? 0 : idle + 1;
      least_error = std::min(least_error, error);
      least_objective = std::min(least_objective, objective());
      progress_ = {.steps = solution_.steps, .objective = objective(), .gap = error};
      RunEvidence run = {.stop_request = Report(),
                         .out_of_steps = solution_.steps >= options_.max_steps};
      if (idle >= kMostIdleSteps) run.stall = Stall{Algorithm::kDescent};
      solution_.SetTermination(Decide(answer, run));
      if (solution_.outcome) break;
      Step(Choose(found));
    }
    return std::move(solution_);
  }

 private:
  double objective() const { return loss_ + penalty_; }
  std::span<const double> Labels(int part) const {
    return thread_pool_.Share(std::span(data_.labels), part);
  }

  // Reports progress, unless the caller has already asked to stop.
  StopRequest Report() {
    if (stop_request_ == StopRequest::kNone) {
      stop_request_ = ReportProgress(options_.on_progress, progress_);
    }
    return stop_request_;
  }

  // Makes trial_ = z + length * shift, takes the derivatives there, and returns the mean loss.
  double TryRows(double length) {
    return thread_pool_.Sum([&](int part) {
      for (auto [row, end] = thread_pool_.Share(rows_, part); row < end; ++row) {
        trial_[row] = z_[row] + length * shift_[row];
      }
      return SumLoss(settings_.loss, Labels(part), thread_pool_.Share(std::span(trial_), part),
                     thread_pool_.Share(std::span(slopes_), part),
                     thread_pool_.Share(std::span(curvatures_), part));
    }) / rows_;
  }

  // Gives the slopes the intercept's own Newton step. They then add up to zero, as a dual point
  // must, and their gradient is that of the centred columns.
  void TakeOutIntercept() {
    total_curvature_ = logistic_ ? std::reduce(curvatures_.begin(), curvatures_.end()) : rows_;
    intercept_step_ = -std::reduce(slopes_.begin(), slopes_.end()) / total_curvature_;
    for (int row = 0; row < rows_; ++row) {
      slopes_[row] += intercept_step_ * (logistic_ ? curvatures_[row] : 1);
    }
  }

  Screen::Findings Certify() {
    if (settings_.intercept) TakeOutIntercept();
    if (gram_) {
      for (const int block : members_) screen_.Watch(block);
    }
    Screen::Findings found = screen_.Pass(slopes_, solution_.weights);
    FitCertificate& certificate = solution_.certificate;
    certificate.objective = objective();
    if (!HasBound(settings_.penalty)) {
      certificate.residual = RelativeResidual(found.steepest, objective());
      if (certificate.residual <= options_.tolerance) {
        certificate = CertifyFit(data_, settings_, solution_.weights, solution_.intercept);
      }
      return found;
    }
    // A longer step of the intercept takes logistic slopes out of their conjugate's domain.
    const bool feasible = !logistic_ || std::abs(intercept_step_) < 1;
    const double bound = !feasible ? 0 : found.dual.Bound([&](double scale) {
      return thread_pool_.Sum([&](int part) {
        return SumLossConjugate(settings_.loss, Labels(part),
                                thread_pool_.Share(std::span(slopes_), part), scale);
      }) / rows_;
    });
    certificate.bound = std::max(certificate.bound.value_or(0), bound);
    return found;
  }

  // Makes the working set, and returns how far the step should shrink its slopes.
  double Choose(Screen::Findings& found) {
    auto& candidates = found.candidates;
    // With few features in the set, a step would cost far less than the pass that follows it.
    const size_t room = std::max<size_t>(300 + blocks_.size() / 64, 2 * found.support.size());
    steepest_ = found.steepest;
    const auto violated = [](const Screen::Candidate& candidate) {
      return candidate.violation > 0;
    };
    const size_t waiting = std::ranges::count_if(candidates, violated);
    if (candidates.size() > room) {
      std::ranges::nth_element(candidates, candidates.begin() + room, std::greater(),
                               &Screen::Candidate::violation);
      candidates.resize(room);
    }
    std::vector<int> needed = std::move(found.support);
    std::vector<int> ample = needed;
    for (const Screen::Candidate& candidate : candidates) {
      if (violated(candidate)) needed.push_back(candidate.block);
      ample.push_back(candidate.block);
    }
    std::ranges::sort(needed);
    if (!gram_ || !std::ranges::includes(members_, needed)) {
      hessian_.reset();
      gram_ = false;
      if (ample.size() <= kMostGramColumns) {
        std::ranges::sort(ample);
        Assemble(std::move(ample));
        gram_ = GramPays();
      }
      if (!gram_) Assemble(std::move(needed));
      hessian_ = (gram_ ? MakeGramHessian : MakeColumnHessian)(set_.columns, rows_,
                                                               settings_.intercept, thread_pool_);
    }
    // The step need be no more exact than the working set, the Newton model or the tolerance is
    // worth.
    const double enough = 0.3 * options_.tolerance / solution_.certificate.error();
    const double share = logistic_ || waiting > room ? 0.3 : 0.03;
    if (gram_ && !HasBound(settings_.penalty)) return 1e-6;
    return gram_ ? std::min(1e-3, std::max(enough, 1e-6)) : std::clamp(enough, share, 0.5);
  }

  // Whether to form the working set's Gram matrix. As in the ski-rental problem, that pays once the
  // steps on columns have cost about as much as forming it would.
  bool GramPays() const {
    const auto count = static_cast<double>(features_.size());
    if (count > kMostGramColumns || count * count > std::max(2 * entries_, 4096.0)) return false;
    // The squared loss keeps its matrix for all steps, so it may form it sooner.
    const double advance = (logistic_ ? 0 : 15 * entries_) + 1e5;
    return GramWork(set_.columns, rows_) <= spent_ + advance;
  }

  void Assemble(std::vector<int> members) {
    members_ = std::move(members);
    set_ = {};
    features_.clear();
    entries_ = 0;
    // A gradient is known to about this share of its column's size. Aiming that far inside the kink
    // keeps the dual point feasible where a column is huge.
    const double rounding = 1e-14 * std::sqrt(loss_);
    std::vector<SparseColumn> columns;
    for (const int block : members_) {
      Penalty penalty = blocks_.penalty(block);
      columns.clear();
      for (const int feature : blocks_.features(block)) {
        features_.push_back(feature);
        columns.push_back(data_.matrix.column(feature));
        entries_ += columns.back().size;
        penalty.l1 -= std::min(penalty.l1, rounding * screen_.root_mean_square(feature));
      }
      set_.AddBlock(columns, penalty);
    }
  }

  void Step(double share) {
    std::vector<double> start(features_.size());
    std::vector<double> gradient(features_.size());
    for (size_t v = 0; v < features_.size(); ++v) {
      start[v] = solution_.weights[features_[v]];
      gradient[v] = screen_.gradient(features_[v]);
    }
    // The logistic loss may be flat here and steep nearby. A pull back to the start, which fades
    // with the gradient, keeps the step where the model holds.
    std::vector<double> pulled = gradient;
    for (int block = 0; block < set_.block_count() && logistic_; ++block) {
      double size = kInfinity;
      for (int v = set_.starts[block]; v < set_.starts[block + 1]; ++v)
        size = std::min(size, screen_.root_mean_square(features_[v]));
      const double pull = 0.03 * steepest_ * size * size;
      set_.penalties[block].l2 = settings_.penalty.l2 + pull;
      for (int v = set_.starts[block]; v < set_.starts[block + 1]; ++v)
        pulled[v] -= pull * start[v];
    }
    hessian_->Reset(curvatures_);
    NewtonStep step(set_, *hessian_, pulled, start, random_);
    const double budget = std::max(40 * entries_, spent_ / 4) + 1e6;
    step.Solve(share, [&] { return hessian_->work() < budget && Report() == StopRequest::kNone; });
    spent_ += hessian_->work() + (gram_ ? 0 : entries_);
    SearchLine(start, step.x(), gradient);
  }

  double PenaltyChange(std::span<const double> from, std::span<const double> to) const {
    double change = 0;
    for (int block = 0; block < set_.block_count(); ++block) {
      const int first = set_.starts[block];
      const int count = set_.starts[block + 1] - first;
      change += blocks_.penalty(members_[block])
                    .Change(from.subspan(first, count), to.subspan(first, count));
    }
    return change;
  }

  // Halves the step until it gives a share of the descent that it promises.
  void SearchLine(const std::vector<double>& start, const std::vector<double>& end,
                  const std::vector<double>& gradient) {
    std::vector<double> d(start.size());
    std::ranges::transform(end, start, d.begin(), std::minus());
    hessian_->Shift(d, shift_);
    double intercept_shift = 0;
    if (settings_.intercept) {
      const double mean =
          logistic_ ? std::transform_reduce(shift_.begin(), shift_.end(), curvatures_.begin(), 0.0)
                    : std::reduce(shift_.begin(), shift_.end());
      intercept_shift = intercept_step_ - mean / total_curvature_;
      for (double& shift : shift_) shift += intercept_shift;
    }
    const double promise =
        std::transform_reduce(d.begin(), d.end(), gradient.begin(), PenaltyChange(start, end));
    // Far from zero the logistic loss is nearly straight, and a Newton step absurdly long.
    constexpr double kLongestShift = 100;
    double length = 1;
    std::vector<double> x = end;
    for (int tries = 0; tries < 40; ++tries, length /= 2) {
      if (tries == 1 && logistic_) {
        const auto [least, most] = std::ranges::minmax(shift_);
        length = std::min(length, kLongestShift / std::max(-least, most));
      }
      if (tries > 0) {
        for (size_t v = 0; v < x.size(); ++v) x[v] = start[v] + length * d[v];
      }
      const double loss = TryRows(length);
      const double change = PenaltyChange(start, x);
      if (loss - loss_ + change <= 0.01 * length * promise + 1e-13 * objective()) {
        for (size_t v = 0; v < x.size(); ++v) solution_.weights[features_[v]] = x[v];
        solution_.intercept += length * intercept_shift;
        z_.swap(trial_);
        loss_ = loss;
        penalty_ += change;
        return;
      }
    }
    std::ranges::fill(shift_, 0);
    TryRows(0);
  }

  const Dataset& data_;
  const FitSettings& settings_;
  const BlockOptions& options_;
  const int rows_;
  const bool logistic_;
  const FitBlocks blocks_;
  ThreadPool thread_pool_;
  Screen screen_;
  Random random_;
  FitSolution solution_;
  Progress progress_;
  StopRequest stop_request_ = StopRequest::kNone;
  double steepest_ = 0;

  // The objective is the sum of these two.
  double loss_ = 0;
  double penalty_ = 0;
  // These have one entry for each row, and `z_` holds the predictions. The squared loss keeps no
  // curvatures, since all are 1.
  std::vector<double> z_;
  std::vector<double> slopes_;
  std::vector<double> curvatures_;
  std::vector<double> shift_;
  std::vector<double> trial_;
  double total_curvature_ = 0;
  double intercept_step_ = 0;

  // The working set: its blocks in rising order, and its variables' features.
  std::vector<int> members_;
  std::vector<int> features_;
  BlockProblem set_;
  double entries_ = 0;
  std::unique_ptr<Hessian> hessian_;
  bool gram_ = false;
  // The work of all steps so far.
  double spent_ = 0;
};

}  // namespace

FitSolution SolveByNewton(const Dataset& data, const FitSettings& settings,
                          const BlockOptions& options) {
  return NewtonFit(data, settings, options).Run();
}

}  // namespace evenkeel::math
