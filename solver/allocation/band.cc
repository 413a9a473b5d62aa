#include "solver/allocation/band.h"

#include <array>
#include <cmath>
#include <utility>

namespace evenkeel::math {
namespace {

// Products below this are dropped before they become subnormal, which is slow.
constexpr double kNegligible = 1e-150;
constexpr double kPivotRounding = 1e-15;
// Loading from this at the right offset gives a vector with a one in any single lane.
constexpr std::array<double, 2 * kLanes - 1> kUnits = {0, 0, 0, 1, 0, 0, 0};

// Runs carried = factor * carried + term from the first lane to the last, and gives what each lane
// received. Only one product and sum wait for the stage before.
Vec4 CarryForwards(Vec4 factor, Vec4 term, Vec4& carried) {
  term += factor * Vec4::Across<3>(0, term);
  factor *= Vec4::Across<3>(1, factor);
  term += factor * Vec4::Across<2>(0, term);
  factor *= Vec4::Across<2>(1, factor);
  const Vec4 left = factor * carried + term;
  return Vec4::Across<3>(std::exchange(carried, left[3]), left);
}

// The same from the last lane to the first.
Vec4 CarryBackwards(Vec4 factor, Vec4 term, Vec4& carried) {
  term += factor * Vec4::Across<1>(term, 0);
  factor *= Vec4::Across<1>(factor, 1);
  term += factor * Vec4::Across<2>(term, 0);
  factor *= Vec4::Across<2>(factor, 1);
  const Vec4 left = factor * carried + term;
  return Vec4::Across<1>(left, std::exchange(carried, left[0]));
}

double DotProduct(const double* one, const double* other, size_t count) {
  Vec4 even;
  Vec4 odd;
  size_t at = 0;
  const auto product = [&](size_t first) {
    return Vec4::Load({one, count}, first) * Vec4::Load({other, count}, first);
  };
  for (; at + 2 * kLanes <= count; at += 2 * kLanes) {
    even += product(at);
    odd += product(at + kLanes);
  }
  double sum = (even + odd).Sum();
  for (; at < count; ++at) sum += one[at] * other[at];
  return sum;
}

}  // namespace

// The matrix is that of a ladder of resistors, so its pivots are sums of positive terms, and keep
// their digits however far the weights spread.
void Band::Factor() {
  WithSimd([&] {
    double carried = 0;
    for (Rows& rows : rows_) {
      const Sides& squared = rows.weights.squared;
      const Vec4 linked = retention_ * squared.link;
      const auto ground = [&](size_t lane) {
        const double own = squared.own[lane] + carried;
        const double pivot = own + squared.link[lane];
        carried = pivot > kNegligible ? retention_ * linked[lane] * own / pivot : 0;
        return own;
      };
      // The calls in a braced list run in order.
      const Vec4 grounded{ground(0), ground(1), ground(2), ground(3)};
      const Vec4 pivot = grounded + squared.link;
      rows.inverse = (1 / pivot).Where(pivot - kNegligible);
      rows.passed = linked * rows.inverse;
      rows.kept = retention_ * grounded * rows.inverse +
                  (retention_ - Vec4(retention_).Where(rows.inverse));
    }
  });
}

void Band::AddResponse(size_t periods, std::span<double> triangle) const {
  // Entry (t, s) is -sent[s] * the `passed` between them * felt[t].
  struct Terms {
    Vec4 sent;
    Vec4 felt;
    Vec4 diagonal;
  };
  std::vector<Terms> terms(rows_.size());
  WithSimd([&] {
    Vec4 carried;
    for (size_t stage = rows_.size(); stage-- > 0;) {
      const Rows& rows = rows_[stage];
      const Sides& supplied = rows.weights.supplied;
      const Vec4 later = CarryBackwards(rows.passed * rows.passed, rows.inverse, carried);
      const Vec4 here = supplied.own + supplied.link;
      const Vec4 sent = rows.passed * supplied.own - rows.kept * supplied.link;
      terms[stage] = {sent, here * rows.inverse + rows.passed * sent * later,
                      here * here * rows.inverse + sent * sent * later};
    }
    size_t oldest = 0;
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      const auto faded = [](const Vec4& sent) { return Max(sent, -sent).Most() < kNegligible; };
      while (oldest < stage && faded(terms[oldest].sent)) ++oldest;
      const size_t start = first_ + stage * kLanes;
      const Terms& own = terms[stage];
      const Vec4& passed = rows_[stage].passed;
      // What has arrived from before this stage, and from its own earlier periods.
      double far = 1;
      Vec4 near;
      for (size_t lane = 0; lane < kLanes && start + lane < periods; ++lane) {
        double* entries = &triangle[Triangle(start + lane) + first_];
        const double felt = -own.felt[lane];
        const Vec4 factor = far * felt;
        for (size_t earlier = oldest; earlier < stage; ++earlier) {
          (terms[earlier].sent * factor).AddTo({entries + earlier * kLanes, kLanes}, 0);
        }
        const Vec4 here = Vec4::Load(kUnits, kLanes - 1 - lane);
        (near * felt - here * own.diagonal).AddTo(triangle, Triangle(start + lane) + start);
        near = near * passed[lane] + here * own.sent;
        far *= passed[lane];
      }
      const Vec4 passing = far > kNegligible ? far : 0;
      for (size_t earlier = oldest; earlier < stage; ++earlier) terms[earlier].sent *= passing;
      terms[stage].sent = near;
    }
  });
}

void Band::Solve(std::span<const Sides> pushed, std::span<const double> price,
                 std::span<Sides> multipliers) const {
  WithSimd([&] {
    Vec4 carried;
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      const Rows& rows = rows_[stage];
      Sides right = pushed[stage];
      if (!price.empty()) {
        right.Add(Vec4::Load(price, first_ + stage * kLanes), rows.weights.supplied);
      }
      const Vec4 sent = rows.kept * right.link - rows.passed * right.own;
      const Vec4 arrived = CarryForwards(rows.passed, sent, carried);
      multipliers[stage].own = (arrived - right.own - right.link) * rows.inverse;
    }
    carried = 0;
    for (size_t stage = rows_.size(); stage-- > 0;) {
      const Rows& rows = rows_[stage];
      const Vec4 alone = multipliers[stage].own;
      const Vec4 next = CarryBackwards(rows.passed, alone, carried);
      multipliers[stage] = {alone + rows.passed * next, alone - rows.kept * next};
    }
  });
}

void Band::AddSupply(std::span<const Sides> pushed, std::span<Sides> scratch,
                     std::span<double> supply) const {
  Solve(pushed, {}, scratch);
  WithSimd([&] {
    for (size_t stage = 0; stage < rows_.size(); ++stage) {
      rows_[stage].weights.supplied.Dot(scratch[stage]).AddTo(supply, first_ + stage * kLanes);
    }
  });
}

void Cholesky::Factor(std::span<const double> triangle, std::span<const double> sizes) {
  factor_.assign(triangle.begin(), triangle.end());
  WithSimd([&] {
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
