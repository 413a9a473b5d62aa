#include "sdk/cpp/tangents.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::solver {
namespace {

// Beside the numbers themselves, smaller differences are rounding.
constexpr double kRounding = 1e-9;

}  // namespace

absl::Status Tangents::CheckConvex(const Entry& left, const Entry& right) {
  const double width = right.first - left.first;
  const double allowed =
      kRounding * (1 + std::abs(left.second.value) + std::abs(right.second.value) +
                   width * (std::abs(left.second.slope) + std::abs(right.second.slope)));
  if (Height(left, right.first) <= right.second.value + allowed &&
      Height(right, left.first) <= left.second.value + allowed) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("cost: between ", left.first, " and ", right.first,
                                                 " it is not convex, or its slope is wrong"));
}

absl::StatusOr<bool> Tangents::Touch(double x) {
  Line line = {function_.value(x), function_.slope(x)};
  if (!std::isfinite(line.value) || !std::isfinite(line.slope)) {
    if (lines_.empty() || (x != min_ && x != max_)) {
      return absl::InvalidArgumentError(absl::StrCat("cost: is not finite at ", x));
    }
    const double nearer = std::midpoint(x, (x == min_ ? *lines_.begin() : *lines_.rbegin()).first);
    return nearer == x ? false : Touch(nearer);
  }
  const auto after = lines_.lower_bound(x);
  const Entry entry = {x, line};
  // The slope between two points that nearly coincide would be all rounding.
  const auto beside = [&](const Entry& other) {
    return std::abs(other.first - x) <= kRounding * std::abs(x);
  };
  if (after != lines_.end()) {
    if (beside(*after)) return false;
    EK_RETURN_IF_ERROR(CheckConvex(entry, *after));
  }
  if (after != lines_.begin()) {
    if (beside(*std::prev(after))) return false;
    EK_RETURN_IF_ERROR(CheckConvex(*std::prev(after), entry));
  }
  lines_.insert(after, entry);
  return true;
}

absl::StatusOr<math::Cost> Tangents::Model() const {
  if (min_ == max_) return math::Cost(math::Quadratic{.constant = lines_.begin()->second.value});
  std::vector<math::PiecewiseLinear::Point> corners = {{min_, Height(*lines_.begin(), min_)}};
  for (auto left = lines_.begin(), right = std::next(left); right != lines_.end(); left = right++) {
    const double bend = right->second.slope - left->second.slope;
    if (bend <= 0) continue;
    const double crossing = left->first + (left->second.value - Height(*right, left->first)) / bend;
    const double x = std::clamp(crossing, left->first, right->first);
    if (x - corners.back().x <= kRounding * std::abs(x) || max_ - x <= kRounding * std::abs(x))
      continue;
    corners.push_back({x, std::min(Height(*left, x), Height(*right, x))});
  }
  corners.push_back({max_, Height(*lines_.rbegin(), max_)});
  // The lower hull, since rounding may have dented the corners.
  std::vector<math::PiecewiseLinear::Point> hull;
  for (const math::PiecewiseLinear::Point& next : corners) {
    for (; hull.size() >= 2; hull.pop_back()) {
      const math::PiecewiseLinear::Point& last = hull.back();
      const math::PiecewiseLinear::Point& before = hull[hull.size() - 2];
      if ((last.y - before.y) / (last.x - before.x) < (next.y - last.y) / (next.x - last.x)) break;
    }
    hull.push_back(next);
  }
  EK_ASSIGN_OR_RETURN(math::PiecewiseLinear model, math::PiecewiseLinear::Through(hull));
  return math::Cost(std::move(model));
}

}  // namespace evenkeel::solver
