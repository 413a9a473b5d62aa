#include "solver/fit/features/proposal.h"

#include <algorithm>
#include <cmath>

namespace evenkeel::math::features {
namespace {

// Passes are cheap compared with a round's messages, but they are limited because the agent cannot
// receive anything meanwhile.
constexpr int kMostModelPasses = 50;
constexpr size_t kMostEntriesVisited = 40'000'000;
// The descent ends with a pass that gains less than this share of what all passes have gained.
constexpr double kNegligibleGain = 1e-4;

// Coordinate descent on the quadratic model. The columns are centred implicitly, through their
// means, so that they stay sparse.
class LocalModel {
 public:
  LocalModel(const ModelInputs& inputs, std::vector<double>& candidate)
      : inputs_(inputs),
        columns_(inputs.problem.columns),
        curvatures_(inputs.rows.curvatures),
        share_(1 / static_cast<double>(curvatures_.size())),
        w_(candidate),
        variables_(columns_.size()),
        stiffness_(inputs.problem.block_count(), 1),
        pull_(curvatures_.size()) {
    w_.assign(inputs.y.begin(), inputs.y.end());
    for (size_t v = 0; v < columns_.size(); ++v) {
      Measure(v);
      Move(v, inputs.x[v]);
    }
  }

  void Minimise() {
    double gained = 0;
    // Most blocks stay at zero, so a pass over all of them is followed by passes over only those
    // that are not zero, until those have settled.
    bool all = true;
    for (int pass = 0; pass < kMostModelPasses && visited_ < kMostEntriesVisited; ++pass) {
      double gain = 0;
      for (int block = 0; block < inputs_.problem.block_count(); ++block) gain += Step(block, all);
      gained += gain;
      const bool settled = gain <= kNegligibleGain * gained;
      if (settled && all) return;
      all = settled;
    }
  }

  StepSums Summarise() const {
    StepSums step_sums;
    std::vector<double> from_y(curvatures_.size());
    std::vector<double> from_x(curvatures_.size());
    for (size_t v = 0; v < columns_.size(); ++v) {
      const double step = w_[v] - inputs_.y[v];
      const double travel = w_[v] - inputs_.x[v];
      if (step != 0) columns_[v].AddTo(step, from_y.data());
      if (travel != 0) columns_[v].AddTo(travel, from_x.data());
      step_sums.lift += variables_[v].mean * step;
      step_sums.travel += variables_[v].mean * travel;
    }
    double covered = 0;
    size_t count = 0;
    for (size_t row = 0; row < curvatures_.size(); ++row) {
      if (from_y[row] == 0 && from_x[row] == 0) continue;
      const double step = curvatures_[row] * share_ * (from_y[row] - step_sums.lift);
      step_sums.energy += step * (from_y[row] - step_sums.lift);
      step_sums.recoil -= step * (from_x[row] - step_sums.travel);
      covered += curvatures_[row] * share_;
      ++count;
    }
    step_sums.energy += Uncovered(covered, count) * step_sums.lift * step_sums.lift;
    step_sums.recoil -= Uncovered(covered, count) * step_sums.lift * step_sums.travel;
    return step_sums;
  }

 private:
  // A column's mean, weighted by the rows' curvatures, and the slope and the curvature of the loss
  // along the column less that mean.
  struct Variable {
    double mean = 0;
    double slope = 0;
    double curvature = 0;
  };

  // Returns the curvature of all other rows, given that of `count` rows. It is taken from the sum
  // over all rows, because this agent may not know the predictions of the others.
  double Uncovered(double covered, size_t count) const {
    return count == curvatures_.size() ? 0 : std::max(0.0, inputs_.sums.curvature - covered);
  }

  void Measure(size_t v) {
    const auto& [rows, values, size] = columns_[v];
    Variable& variable = variables_[v];
    if (inputs_.centred) {
      variable.mean = columns_[v].Dot(curvatures_.data()) * share_ / inputs_.sums.curvature;
    }
    double covered = 0;
    double spread = 0;
    for (size_t k = 0; k < size; ++k) {
      const double centred = values[k] - variable.mean;
      covered += curvatures_[rows[k]];
      spread += curvatures_[rows[k]] * centred * centred;
    }
    // The added term is a floor for a constant column, of whose curvature only rounding error would
    // be left.
    const double rest = Uncovered(covered * share_, size) + 1e-14 * inputs_.sums.curvature;
    variable.curvature = spread * share_ + rest * variable.mean * variable.mean;
    variable.slope =
        columns_[v].Dot(inputs_.rows.slopes.data()) * share_ - variable.mean * inputs_.sums.slope;
  }

  // Returns the model's derivative by variable v at `w_`.
  double Slope(size_t v) {
    visited_ += columns_[v].size + 1;
    const double centring = variables_[v].mean * inputs_.sums.curvature * lift_;
    return variables_[v].slope +
           inputs_.damping * (columns_[v].Dot(pull_.data()) * share_ - centring);
  }

  void Move(size_t v, double to) {
    const double step = to - w_[v];
    if (step == 0) return;
    w_[v] = to;
    lift_ += variables_[v].mean * step;
    const auto& [rows, values, size] = columns_[v];
    for (size_t k = 0; k < size; ++k) pull_[rows[k]] += step * values[k] * curvatures_[rows[k]];
  }

  // Takes a proximal step on one block, and returns about twice what that gains.
  double Step(int block, bool even_at_zero) {
    const int first = inputs_.problem.starts[block];
    const int count = inputs_.problem.starts[block + 1] - first;
    const Penalty& penalty = inputs_.problem.penalties[block];
    const auto is_zero = [](double weight) { return weight == 0; };
    if (!even_at_zero && std::ranges::all_of(std::span(w_).subspan(first, count), is_zero))
      return 0;
    if (count > 1) return StepGroup(penalty, first, count, stiffness_[block]);
    const double weight = inputs_.damping * variables_[first].curvature;
    const double from = w_[first];
    Move(first, penalty.Step(from, Slope(first), weight));
    return weight * (w_[first] - from) * (w_[first] - from);
  }

  // Approximates the group's block of the Hessian by `stiffness` times its diagonal, and doubles
  // `stiffness` until the step descends. It always does once `stiffness` reaches the group's size.
  double StepGroup(const Penalty& penalty, int first, int count, double& stiffness) {
    const std::vector<double> from(w_.begin() + first, w_.begin() + first + count);
    std::vector<double> slopes(count);
    std::vector<double> weights(count);
    for (int k = 0; k < count; ++k) slopes[k] = Slope(first + k);
    for (;; stiffness *= 2) {
      for (int k = 0; k < count; ++k) {
        weights[k] = stiffness * inputs_.damping * variables_[first + k].curvature;
      }
      std::vector<double> to = from;
      penalty.Step(to, slopes, weights);
      for (int k = 0; k < count; ++k) Move(first + k, to[k]);
      double assumed = 0;
      double actual = 0;
      for (int k = 0; k < count; ++k) {
        const double step = to[k] - from[k];
        if (step == 0) continue;
        assumed += weights[k] * step * step;
        actual += (Slope(first + k) - slopes[k]) * step;
      }
      if (actual <= 1.5 * assumed || stiffness >= count) return assumed;
    }
  }

  const ModelInputs& inputs_;
  const std::vector<SparseColumn>& columns_;
  const std::vector<double>& curvatures_;
  const double share_;
  std::vector<double>& w_;
  std::vector<Variable> variables_;
  std::vector<double> stiffness_;
  // For each row, its curvature times the change of its prediction from y to `w_`.
  std::vector<double> pull_;
  // The change of the mean prediction from y to `w_`.
  double lift_ = 0;
  size_t visited_ = 0;
};

}  // namespace

StepSums ProposeWeights(const ModelInputs& inputs, std::vector<double>& candidate) {
  LocalModel model(inputs, candidate);
  model.Minimise();
  return model.Summarise();
}

}  // namespace evenkeel::math::features
