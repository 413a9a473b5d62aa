#include "solver/design/semidefinite.h"

#include <dsdp/dsdp5.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <mutex>
#include <vector>

#include "solver/base/check.h"

namespace evenkeel::math::design {
namespace {

// A wrapper of DSDP, which maximises b'y over y >= 0 such that C - sum y_k A_k is positive
// semidefinite. Variables count from 1. Only one object exists at a time: the constructor blocks
// until any other has been destroyed.
class Dsdp {
 public:
  // The lower triangle of a sparse symmetric matrix, keyed by Place, the packed index that the
  // library uses.
  using Matrix = std::map<int, double>;
  static int Place(int a, int b) {
    return std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
  }

  Dsdp(int variables, int order) : lock_(Mutex()), variables_(variables), order_(order) {
    EK_CHECK(DSDPCreate(variables, &solver_) == 0 && DSDPCreateSDPCone(solver_, 1, &cone_) == 0 &&
             SDPConeSetBlockSize(cone_, 0, order) == 0 && DSDPCreateBCone(solver_, &signs_) == 0 &&
             BConeAllocateBounds(signs_, variables) == 0);
  }
  Dsdp(const Dsdp&) = delete;
  Dsdp& operator=(const Dsdp&) = delete;
  ~Dsdp() { DSDPDestroy(solver_); }

  void SetConstant(const Matrix& matrix) { SetMatrix(0, matrix); }

  // Sets A_k, b_k and the starting value of y_k. The starting point must be strictly feasible.
  void SetVariable(int variable, const Matrix& matrix, double gain, double start) {
    SetMatrix(variable, matrix);
    EK_CHECK(DSDPSetDualObjective(solver_, variable, gain) == 0 &&
             DSDPSetY0(solver_, variable, start) == 0 &&
             BConeSetLowerBound(signs_, variable, 0) == 0);
  }

  // Sets `y`, and points `x` at the multiplier X of the matrix inequality, indexed by Place, if the
  // library can compute it. `x` is valid while this object lives. Returns false on a failure.
  bool Solve(std::function<bool()> keep_going, std::vector<double>& y, std::span<const double>& x) {
    const auto monitor = [](DSDP solver, void* callback) {
      const auto& go_on = *static_cast<std::function<bool()>*>(callback);
      return go_on && !go_on() ? DSDPSetMaxIts(solver, 0) : 0;
    };
    y.resize(variables_);
    double* entries = nullptr;
    int count = 0;
    const bool solved = DSDPSetR0(solver_, 0) == 0 && DSDPSetGapTolerance(solver_, 1e-8) == 0 &&
                        DSDPSetMonitor(solver_, monitor, &keep_going) == 0 &&
                        DSDPSetup(solver_) == 0 && DSDPSolve(solver_) == 0 &&
                        DSDPGetY(solver_, y.data(), variables_) == 0;
    if (solved && DSDPComputeX(solver_) == 0 && SDPConeGetXArray(cone_, 0, &entries, &count) == 0) {
      x = {entries, static_cast<size_t>(count)};
    }
    return solved;
  }

 private:
  struct Stored {
    std::vector<int> places;
    std::vector<double> values;
  };

  // Guards the library's global state, and so every call into the library. `lock_` holds it for the
  // whole life of the object.
  static std::mutex& Mutex() {
    static std::mutex mutex;
    return mutex;
  }

  void SetMatrix(int variable, const Matrix& matrix) {
    Stored& stored = stored_.emplace_back();
    for (const auto& [place, value] : matrix) {
      stored.places.push_back(place);
      stored.values.push_back(value);
    }
    EK_CHECK(SDPConeSetASparseVecMat(cone_, 0, variable, order_, 1, 0, stored.places.data(),
                                     stored.values.data(), static_cast<int>(matrix.size())) == 0);
  }

  std::lock_guard<std::mutex> lock_;
  int variables_;
  int order_;
  DSDP solver_ = nullptr;
  SDPCone cone_ = nullptr;
  BCone signs_ = nullptr;
  // The library keeps pointers into these, so they are in a deque, whose elements never move.
  std::deque<Stored> stored_;
};

// States a design in the form that DSDP takes: find the weights z >= 0 with the least sum such that
// sum z_S G_S >= M on the vectors u that add up to zero, where M is the metric. The probabilities
// are then z divided by its sum. Under `radius`, M is 1 / nu and the sum (17) is added to the
// objective. Scaling z trades one sum against the other, so the optimum also minimises their
// product.
//
// G_S ignores a constant shift of u. So u is written as P v, where v has a zero as its last entry
// and P subtracts the mean. That gives an inequality with a strict interior, in which each G_S
// stays sparse. Rows and variables are scaled so that the start, Program::Balanced, has numbers
// near 1.
class SdpForm {
 public:
  explicit SdpForm(const Program& program)
      : program_(program),
        rows_(static_cast<int>(program.nodes()) - 1),
        start_(program.Balanced()) {
    Laplacian mean(program.groups(), start_, program.spreads());
    least_ = mean.Least(program.weights(), 1e-4).value;
    scales_ = mean.Diagonal();
    for (double& scale : scales_) scale = std::sqrt(least_ / scale);
  }

  // False if the agents' constants span a wider range than doubles can represent.
  bool sound() const {
    return std::ranges::all_of(scales_, [](double scale) { return std::isnormal(scale); });
  }
  int variables() const { return groups() + metrics(); }
  int order() const { return rows_ + metrics(); }

  void WriteTo(Dsdp& dsdp) const {
    dsdp.SetConstant(program_.free_metric() ? Coupling() : NegatedMetric());
    for (int group = 0; group < groups(); ++group) {
      dsdp.SetVariable(1 + group, NegatedGroup(group), -start_[group], 2);
    }
    std::vector<double> costs = program_.weights();
    Normalise(costs);
    for (int node = 0; node < metrics(); ++node) {
      dsdp.SetVariable(1 + groups() + node, {{Dsdp::Place(rows_ + node, rows_ + node), -1}},
                       -costs[node], 2);
    }
  }

  void Propose(std::span<const double> y, Incumbent& incumbent) const {
    if (!std::ranges::all_of(y, [](double value) { return value > 0; })) return;
    std::vector<double> probability = start_;
    for (int group = 0; group < groups(); ++group) probability[group] *= y[group];
    Normalise(probability);
    std::vector<double> metric = program_.weights();
    for (int node = 0; node < metrics(); ++node) metric[node] /= y[groups() + node];
    program_.Propose(probability, metric, 1e-8, incumbent);
  }

  // Returns the embedding whose Gram matrix is the multiplier `x`.
  std::vector<double> Embedding(std::span<const double> x) const {
    Eigen::MatrixXd gram(rows_, rows_);
    for (int a = 0; a < rows_; ++a) {
      for (int b = 0; b < rows_; ++b) gram(a, b) = x[Dsdp::Place(a, b)];
    }
    const Eigen::LDLT<Eigen::MatrixXd> factor(gram);
    Eigen::MatrixXd lower = factor.matrixL();
    lower = factor.transpositionsP().transpose() * lower;
    std::vector<double> embedding(program_.nodes() * rows_);
    for (int node = 0; node < rows_; ++node) {
      for (int axis = 0; axis < rows_; ++axis) {
        embedding[node * rows_ + axis] =
            scales_[node] * lower(node, axis) * std::sqrt(std::max(factor.vectorD()[axis], 0.0));
      }
    }
    program_.Centre(embedding);
    return embedding;
  }

 private:
  int groups() const { return static_cast<int>(start_.size()); }
  int metrics() const { return program_.free_metric() ? rows_ + 1 : 0; }
  // Returns an entry of sqrt(M) P, with its column scaled.
  double Centred(int node, int column) const {
    return std::sqrt(program_.weights()[node]) * ((node == column ? 1 : 0) - 1.0 / (rows_ + 1)) *
           scales_[column];
  }

  Dsdp::Matrix NegatedMetric() const {
    Dsdp::Matrix matrix;
    for (int a = 0; a < rows_; ++a) {
      for (int b = 0; b <= a; ++b) {
        double& entry = matrix[Dsdp::Place(a, b)];
        for (int node = 0; node <= rows_; ++node) entry -= Centred(node, a) * Centred(node, b);
      }
    }
    return matrix;
  }

  // Returns the off-diagonal block of the matrix inequality in (17).
  Dsdp::Matrix Coupling() const {
    Dsdp::Matrix matrix;
    for (int node = 0; node <= rows_; ++node) {
      for (int row = 0; row < rows_; ++row) {
        matrix[Dsdp::Place(rows_ + node, row)] = Centred(node, row);
      }
    }
    return matrix;
  }

  Dsdp::Matrix NegatedGroup(int index) const {
    const std::span<const int> group = program_.groups()[index];
    const std::span<const double> spreads = program_.spreads();
    const double group_spread = GroupSpread(group, spreads);
    Dsdp::Matrix matrix;
    for (const int a : group) {
      for (const int b : group) {
        if (a == b || a == rows_) continue;
        const double weight =
            start_[index] / least_ * Conductance(spreads[a], spreads[b], group_spread) * scales_[a];
        matrix[Dsdp::Place(a, a)] -= weight * scales_[a];
        if (b < a) matrix[Dsdp::Place(a, b)] = weight * scales_[b];
      }
    }
    return matrix;
  }

  const Program& program_;
  int rows_;
  std::vector<double> start_;
  // The smallest quotient of G under the starting probabilities.
  double least_ = 0;
  std::vector<double> scales_;
};

}  // namespace

bool FitsInteriorPoint(const Program& program) {
  const Groups& groups = program.groups();
  return program.nodes() <= 200 && groups.size() <= 1000 && groups.members.size() <= 4000;
}

void SolveByInteriorPoint(const Program& program, const std::function<bool()>& keep_going,
                          Incumbent& incumbent) {
  const SdpForm form(program);
  if (!form.sound()) return;
  Dsdp dsdp(form.variables(), form.order());
  form.WriteTo(dsdp);
  std::vector<double> y;
  std::span<const double> x;
  if (!dsdp.Solve(keep_going, y, x)) return;
  form.Propose(y, incumbent);
  if (!x.empty()) incumbent.bound = std::min(incumbent.bound, program.Bound(form.Embedding(x)));
}

}  // namespace evenkeel::math::design
