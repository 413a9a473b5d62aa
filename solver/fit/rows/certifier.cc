#include "solver/fit/rows/certifier.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/fit/duality.h"
#include "solver/termination.h"

namespace evenkeel::math::rows {
namespace {

// Progress has ended if the error falls by less than a tenth while the steps grow 32-fold.
constexpr double kClearlyBetter = 0.9;
constexpr int64_t kIdleGrowth = 32;
// It never ends before the run is this many times as long as it was at the first check, or far
// longer still where the draws add noise.
constexpr int64_t kLeastIdleChecks = 64;
constexpr int64_t kNoiseAllowance = 64;
// Beside the summed loss, less unrest than this is rounding.
constexpr double kRoundingUnrest = 1e-27;

double LossScale(const Census& whole) {
  return std::max(1.0, whole.loss / static_cast<double>(whole.rows));
}

double AgentLossScale(const Census& whole) {
  return LossScale(whole) * static_cast<double>(whole.rows) / whole.agents;
}

// A check costs as much as some twenty messages of every coordinate, so it should be far rarer.
int64_t FirstCheck(const Settings& settings, const Census& whole) {
  constexpr int64_t kWholeModels = 256;
  if (settings.method != Method::kAuto) return kWholeModels;
  return kWholeModels * (1 + std::ssize(whole.squares) / settings.coordinates);
}

// The power of the gap that unrest is proportional to. Unrest is the square of a distance. With an
// l2 penalty so is the gap, but without one the gap is itself a distance.
double UnrestPower(const Settings& settings) { return settings.fit.penalty.l2 > 0 ? 1 : 2; }

}  // namespace

Evaluation Evaluation::Of(const Shard& shard, const Query& query) {
  if (query.straddle <= 0) {
    Tangent tangent = shard.TangentAt(query.model);
    return {tangent.loss, {std::move(tangent)}};
  }
  Evaluation evaluation = {
      SumLoss(shard.settings().fit.loss, shard.labels(), shard.Predictions(query.model)), {}};
  std::vector<double> model = query.model;
  for (const double side : {-query.straddle, query.straddle}) {
    model.back() = query.model.back() + side;
    evaluation.tangents.push_back(shard.TangentAt(model));
  }
  return evaluation;
}

bool Evaluation::Answers(const Query& query) const {
  return tangents.size() == (query.straddle > 0 ? 2 : 1) &&
         std::ranges::all_of(tangents, [&](const Tangent& tangent) {
           return tangent.slopes.size() == query.model.size();
         });
}

void Evaluation::Add(const Evaluation& other) {
  if (tangents.empty()) {
    *this = other;
    return;
  }
  loss += other.loss;
  for (size_t side = 0; side < tangents.size(); ++side) {
    tangents[side].loss += other.tangents[side].loss;
    std::vector<double>& slopes = tangents[side].slopes;
    for (size_t j = 0; j < slopes.size(); ++j) slopes[j] += other.tangents[side].slopes[j];
  }
}

Goal FirstGoal(const Settings& settings, const Census& whole) {
  const double share = std::pow(settings.tolerance, UnrestPower(settings)) / 4;
  return {std::max(share, kRoundingUnrest) * AgentLossScale(whole),
          std::min(FirstCheck(settings, whole), settings.max_steps)};
}

Certifier::Certifier(const Settings& settings, const Census& whole)
    : settings_(settings),
      whole_(whole),
      goal_(FirstGoal(settings, whole)),
      record_error_(kInfinity) {
  // Zeros are known without asking, and are the answer if a method only makes things worse.
  const bool feasible = settings.fit.penalty.Start() == 0;
  Adopt(std::vector<double>(whole.squares.size() + (settings.fit.intercept ? 1 : 0)),
        {.objective = feasible ? whole.loss / static_cast<double>(whole.rows) : kInfinity});
}

const Query& Certifier::Propose(std::span<const std::vector<double>> estimates) {
  const Penalty& penalty = settings_.fit.penalty;
  query_.model.resize(best_.size());
  if (settings_.fit.intercept && HasBound(penalty)) {
    // This costs the bound at most a twentieth of the tolerance, but for a huge column, whose
    // gradient it bends. So auto narrows it as the intercept settles. The published methods move so
    // slowly that the intercept is still about as far off as it was.
    const double usual = std::sqrt(settings_.tolerance / 10);
    if (settings_.method != Method::kAuto) {
      query_.straddle = std::max(usual, 2 * offset_);
    } else if (query_.straddle > 0) {
      query_.straddle = std::min(usual, std::max({4 * offset_, query_.straddle / 30, 1e-10}));
    } else {
      query_.straddle = usual;
    }
  }
  answer_.disagreement = 0;
  for (size_t j = 0; j < best_.size(); ++j) {
    double least = kInfinity;
    double most = -kInfinity;
    double sum = 0;
    bool dropped = false;
    for (const std::vector<double>& estimate : estimates) {
      least = std::min(least, estimate[j]);
      most = std::max(most, estimate[j]);
      sum += estimate[j];
      dropped |= penalty.l1 > 0 && estimate[j] == 0;
    }
    if (std::isfinite(most - least)) {
      answer_.disagreement = std::max(answer_.disagreement, most - least);
    }
    double& value = query_.model[j] = sum / static_cast<double>(estimates.size());
    if (j == whole_.squares.size()) break;
    // Where the optimum is at a kink, some agents are on it and the others only come near.
    if (dropped) value = 0;
    if (least <= penalty.lower) value = penalty.lower;
    if (most >= penalty.upper) value = penalty.upper;
    value = std::clamp(value, penalty.lower, penalty.upper);
  }
  return query_;
}

FitCertificate Certifier::Certify(const Evaluation& sum) {
  const Penalty& penalty = settings_.fit.penalty;
  const auto rows = static_cast<double>(whole_.rows);
  const size_t features = whole_.squares.size();
  const std::vector<double>& model = query_.model;
  FitCertificate certificate = {.objective = sum.loss / rows};
  guess_.reset();
  for (size_t j = 0; j < features; ++j) certificate.objective += penalty.Value(model[j]);
  const Tangent& left = sum.tangents.front();
  const Tangent& right = sum.tangents.back();
  if (!HasBound(penalty)) {
    double largest = 0;
    for (size_t j = 0; j < model.size(); ++j) {
      const double slope = left.slopes[j] / rows;
      largest =
          std::max(largest, ScaledSlope(j < features ? penalty.LeastSlope(model[j], slope) : slope,
                                        whole_.MeanSquare(j)));
    }
    certificate.residual = RelativeResidual(largest, certificate.objective);
    return certificate;
  }

  // The mean of the tangents is height + slopes . weights.
  double share = 0;
  double height = 0;
  if (query_.straddle > 0) {
    const double low = left.slopes.back();
    const double high = right.slopes.back();
    share = high > low ? -low / (high - low) : 0;
    offset_ = std::abs(2 * share - 1) * query_.straddle;
    if (low > 0 || high < 0) {
      certificate.bound = bound_;
      guess_ = settings_.tolerance * std::pow(2 * share - 1, 2);
      return certificate;
    }
    height = query_.straddle * ((1 - share) * low - share * high) / rows;
  }
  std::vector<double> slopes(features);
  for (size_t j = 0; j < features; ++j) {
    slopes[j] = std::lerp(left.slopes[j], right.slopes[j], share) / rows;
  }
  height += std::lerp(left.loss, right.loss, share) / rows -
            std::inner_product(slopes.begin(), slopes.end(), model.begin(), 0.0);
  DualSums dual;
  dual.Add(penalty, slopes);
  const double bound = dual.Bound([&](double scale) { return -scale * height; });
  if (std::isfinite(bound)) bound_ = std::max(bound_, bound);
  certificate.bound = bound_;
  return certificate;
}

void Certifier::Adopt(std::vector<double> model, const FitCertificate& certificate) {
  best_ = std::move(model);
  FitSolution& solution = answer_.solution;
  solution.certificate = certificate;
  solution.weights.assign(best_.begin(), best_.begin() + std::ssize(whole_.squares));
  solution.intercept = settings_.fit.intercept ? Uncentred(best_.back(), best_, whole_.far) : 0;
}

void Certifier::Check(const Evaluation& sum, int64_t steps, Reached reached) {
  FitSolution& solution = answer_.solution;
  solution.steps = steps;
  const FitCertificate certificate = Certify(sum);
  if (!std::isfinite(certificate.objective)) {
    solution.SetTermination(Decide({.diverged = true}));
    return;
  }
  AnswerEvidence evidence = certificate.Evidence(settings_.tolerance);
  const bool proven = Decide(evidence).outcome.has_value();
  if (proven || certificate.objective <= solution.certificate.objective) {
    Adopt(query_.model, certificate);
  }
  solution.certificate.bound = certificate.bound;
  // A bound holds for every model, so it may prove an earlier and cheaper one. A residual says
  // something only of its own model.
  if (!proven && certificate.bound) evidence = solution.certificate.Evidence(settings_.tolerance);
  RunEvidence run;
  if (!Decide(evidence).outcome && reached != Reached::kNothing) {
    run.out_of_steps = steps >= settings_.max_steps;
    if (!run.out_of_steps && !MoveGoal(steps, guess_.value_or(certificate.error()), reached)) {
      run.stall = Stall{settings_.method == Method::kAuto ? Algorithm::kDescent
                                                          : Algorithm::kStochasticDescent};
    }
  }
  solution.SetTermination(Decide(evidence, run));
}

bool Certifier::MoveGoal(int64_t steps, double error, Reached reached) {
  const bool tuned = settings_.method == Method::kAuto;
  if (tuned && reached == Reached::kCalm) {
    const double least = kRoundingUnrest * AgentLossScale(whole_);
    const double cut = std::pow(settings_.tolerance / error, UnrestPower(settings_)) / 4;
    if (goal_.unrest <= least) return false;
    goal_.unrest = std::max(least, goal_.unrest * std::clamp(cut, 1e-6, 0.25));
  }
  const int64_t first = FirstCheck(settings_, whole_);
  goal_.steps = std::min(settings_.max_steps, steps + std::max(tuned ? steps : steps / 4, first));
  if (error < kClearlyBetter * record_error_) {
    record_error_ = error;
    record_steps_ = steps;
  }
  return steps < kLeastIdleChecks * first * (tuned ? 1 : kNoiseAllowance) ||
         steps / kIdleGrowth < record_steps_;
}

}  // namespace evenkeel::math::rows
