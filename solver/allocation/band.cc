#include "solver/allocation/band.h"

#include <array>
#include <cmath>
#include <utility>

namespace evenkeel::math {
namespace {

// Products below this are dropped before they become subnormal, which is slow.
constexpr double kNegligible = 1e-150;
constexpr double kPivotRounding = 1e-15;
// Holds each pack that has a one in a single lane.
constexpr std::array<double, 2 * kPacked - 1> kUnits = {0, 0, 0, 1, 0, 0, 0};

// Runs carried = factor * carried + term from the first lane to the last, and gives what each lane
// received. Only one product and sum wait for the stage before.
Pack CarryForwards(Pack factor, Pack term, Pack& carried) {
  term += factor * Pack::Across<3>(0, term);
  factor *= Pack::Across<3>(1, factor);
  term += factor * Pack::Across<2>(0, term);
  factor *= Pack::Across<2>(1, factor);
  const Pack left = factor * carried + term;
  return Pack::Across<3>(std::exchange(carried, left[3]), left);
}

// The same from the last lane to the first.
Pack CarryBackwards(Pack factor, Pack term, Pack& carried) {
  term += factor * Pack::Across<1>(term, 0);
  factor *= Pack::Across<1>(factor, 1);
  term += factor * Pack::Across<2>(term, 0);
  factor *= Pack::Across<2>(factor, 1);
  const Pack left = factor * carried + term;
  return Pack::Across<1>(left, std::exchange(carried, left[0]));
}

double DotProduct(const double* one, const double* other, size_t count) {
  Pack even;
  Pack odd;
  size_t at = 0;
  const auto product = [&](size_t first) {
    return Pack::Load({one, count}, first) * Pack::Load({other, count}, first);
  };
  for (; at + 2 * kPacked <= count; at += 2 * kPacked) {
    even += product(at);
    odd += product(at + kPacked);
  }
  double sum = (even + odd).Sum();
  for (; at < count; ++at) sum += one[at] * other[at];
  return sum;
}

}  // namespace

// The matrix is that of a ladder of resistors, so its pivots are sums of positive terms, and keep
// their digits however far the weights spread.
void Band::Factor() {
  InPacks([&] {
    double carried = 0;
    for (Rows& rows : rows_) {
      const Sides& squared = rows.weights.squared;
      const Pack linked = retention_ * squared.link;
      const auto ground = [&](size_t lane) {
        const double own = squared.own[lane] + carried;
        const double pivot = own + squared.link[lane];
        carried = pivot > kNegligible ? retention_ * linked[lane] * own / pivot : 0;
        return own;
      };
      // The calls in a braced list run in order.
      const Pack grounded{ground(0), ground(1), ground(2), ground(3)};
      const Pack pivot = grounded + squared.link;
      rows.inverse = (1 / pivot).Where(pivot - kNegligible);
      rows.passed = linked * rows.inverse;
      rows.kept = retention_ * grounded * rows.inverse +
                  (retention_ - Pack(retention_).Where(rows.inverse));
    }
  });
}

void Band::AddResponse(size_t periods, std::span<double> triangle) const {
  // Entry (t, s) is -sent[s] * the `passed` between them * felt[t].
  struct Terms {
    Pack sent;
    Pack felt;
    Pack diagonal;
  };
  std::vector<Terms> terms(rows_.size());
  InPacks([&] {
    Pack carried;
    for (size_t stage = rows_.size(); stage-- > 0;) {
      const Rows& rows = rows_[stage];
      const Sides& supplied = rows.weights.supplied;
      const Pack later = CarryBackwards(rows.passed * rows.passed, rows.inverse, carried);
      const Pack here = supplied.own + supplied.link;
      const Pack sent = rows.passed * supplied.own - rows.kept * supplied.link;
      terms[stage] = {sent, here * rows.inverse + rows.passed * sent * later,
                      here * here * rows.inverse + sent * sent * later};
    }
    size_t oldest = 0;
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      const auto faded = [](const Pack& sent) { return Max(sent, -sent).Most() < kNegligible; };
      while (oldest < stage && faded(terms[oldest].sent)) ++oldest;
      const size_t start = first_ + stage * kPacked;
      const Terms& own = terms[stage];
      const Pack& passed = rows_[stage].passed;
      // What has arrived from before this stage, and from its own earlier periods.
      double far = 1;
      Pack near;
      for (size_t lane = 0; lane < kPacked && start + lane < periods; ++lane) {
        double* entries = &triangle[Triangle(start + lane) + first_];
        const double felt = -own.felt[lane];
        const Pack factor = far * felt;
        for (size_t earlier = oldest; earlier < stage; ++earlier) {
          (terms[earlier].sent * factor).AddTo({entries + earlier * kPacked, kPacked}, 0);
        }
        const Pack here = Pack::Load(kUnits, kPacked - 1 - lane);
        (near * felt - here * own.diagonal).AddTo(triangle, Triangle(start + lane) + start);
        near = near * passed[lane] + here * own.sent;
        far *= passed[lane];
      }
      const Pack passing = far > kNegligible ? far : 0;
      for (size_t earlier = oldest; earlier < stage; ++earlier) terms[earlier].sent *= passing;
      terms[stage].sent = near;
    }
  });
}

void Band::Solve(std::span<const Sides> pushed, std::span<const double> price,
                 std::span<Sides> multipliers) const {
  InPacks([&] {
    Pack carried;
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      const Rows& rows = rows_[stage];
      Sides right = pushed[stage];
      if (!price.empty()) {
        right.Add(Pack::Load(price, first_ + stage * kPacked), rows.weights.supplied);
      }
      const Pack sent = rows.kept * right.link - rows.passed * right.own;
      const Pack arrived = CarryForwards(rows.passed, sent, carried);
      multipliers[stage].own = (arrived - right.own - right.link) * rows.inverse;
    }
    carried = 0;
    for (size_t stage = rows_.size(); stage-- > 0;) {
      const Rows& rows = rows_[stage];
      const Pack alone = multipliers[stage].own;
      const Pack next = CarryBackwards(rows.passed, alone, carried);
      multipliers[stage] = {alone + rows.passed * next, alone - rows.kept * next};
    }
  });
}

void Band::AddSupply(std::span<const Sides> pushed, std::span<Sides> scratch,
                     std::span<double> supply) const {
  Solve(pushed, {}, scratch);
  InPacks([&] {
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      rows_[stage].weights.supplied.Dot(scratch[stage]).AddTo(supply, first_ + stage * kPacked);
    }
  });
}

void Cholesky::Factor(std::span<const double> triangle, std::span<const double> sizes) {
  factor_.assign(triangle.begin(), triangle.end());
  InPacks([&] {
    for (size_t row = 0; row < sizes.size(); ++row) {
      double* entries = &factor_[Triangle(row)];
      for (size_t column = 0; column < row; ++column) {
        const double* above = &factor_[Triangle(column)];
        const double rest = entries[column] - DotProduct(above, entries, column);
        entries[column] = std::abs(rest) > kNegligible ? rest / above[column] : 0;
      }
      const double pivot = entries[row] - DotProduct(entries, entries, row);
      entries[row] = std::sqrt(std::abs(pivot) + kPivotRounding * sizes[row]);
    }
  });
}

std::vector<double> Cholesky::Solve(std::vector<double> right) const {
  for (size_t row = 0; row < right.size(); ++row) {
    const double* entries = &factor_[Triangle(row)];
    right[row] -= DotProduct(entries, right.data(), row);
    right[row] /= entries[row];
  }
  for (size_t row = right.size(); row-- > 0;) {
    const double* entries = &factor_[Triangle(row)];
    right[row] /= entries[row];
    for (size_t column = 0; column < row; ++column) right[column] -= entries[column] * right[row];
  }
  return right;
}

}  // namespace evenkeel::math
