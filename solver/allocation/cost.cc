#include "solver/allocation/cost.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "solver/base/status_macros.h"

namespace evenkeel::math {
namespace {

using Piece = PiecewiseLinear::Piece;
using Point = PiecewiseLinear::Point;

// Published cost tables are rounded to a few digits, which lets a slope dip by up to this share.
constexpr double kSlopeDip = 1e-3;
// Two numbers that differ by this share are one number, written twice.
constexpr double kSameValue = 1e-9;

template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

double Curvature(const Softplus& cost, double x) {
  const double tail = std::exp(-std::abs(cost.b * (x - cost.d)));
  return cost.a + cost.b * cost.b * tail / ((1 + tail) * (1 + tail));
}

// Keeps a log utility finite even where the limits leave it nothing.
double Positive(double x) { return std::max(x, 1e-100); }

// The lines through neighbouring points, each starting at its first point.
absl::StatusOr<std::vector<Piece>> Lines(std::span<const Point> points) {
  std::vector<Piece> lines;
  double steepest = -kInfinity;
  for (size_t i = 1; i < points.size(); ++i) {
    const Point& from = points[i - 1];
    const Point& to = points[i];
    const double noise = kSameValue * std::max(std::abs(from.y), std::abs(to.y));
    if (to.x == from.x && std::abs(to.y - from.y) <= noise) continue;
    const double slope = (to.y - from.y) / (to.x - from.x);
    if (to.x <= from.x || !std::isfinite(slope)) {
      return absl::InvalidArgumentError(
          absl::StrFormat("point %d (%g, %g) follows (%g, %g), but x must rise from point to point",
                          i + 1, to.x, to.y, from.x, from.y));
    }
    if (steepest - slope > kSlopeDip * std::abs(slope) + noise / (to.x - from.x)) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "the slope falls from %g to %g at point %d (%g, %g), but a cost must be convex", steepest,
          slope, i, from.x, from.y));
    }
    steepest = std::max(steepest, slope);
    lines.push_back({from.x, slope, from});
  }
  if (lines.empty()) lines.push_back({points[0].x, 0, points[0]});
  return lines;
}

double Height(const Piece& line, double x) {
  return line.point.y + line.slope * (x - line.point.x);
}

// Where `steep` overtakes `flat`: exactly the point that they share, if they share one.
double Crossing(const Piece& flat, const Piece& steep) {
  const double lead = Height(flat, steep.point.x) - steep.point.y;
  if (std::abs(lead) <= 4 * kEpsilon * (std::abs(flat.point.y) + std::abs(steep.point.y))) {
    return steep.point.x;
  }
  return steep.point.x + lead / (steep.slope - flat.slope);
}

std::vector<Piece> UpperEnvelope(std::vector<Piece> lines) {
  std::ranges::stable_sort(lines, {}, &Piece::slope);
  std::vector<Piece> pieces;
  for (Piece line : lines) {
    if (!pieces.empty() && pieces.back().slope == line.slope) {
      if (Height(pieces.back(), line.point.x) >= line.point.y) continue;
      pieces.pop_back();
    }
    while (pieces.size() > 1 && Crossing(pieces.back(), line) <= pieces.back().start) {
      pieces.pop_back();
    }
    line.start = pieces.empty() ? -kInfinity : Crossing(pieces.back(), line);
    pieces.push_back(line);
  }
  return pieces;
}

}  // namespace

absl::StatusOr<PiecewiseLinear> PiecewiseLinear::Through(std::span<const Point> points) {
  if (points.size() < 2) return absl::InvalidArgumentError("a cost needs at least two points");
  for (size_t i = 0; i < points.size(); ++i) {
    if (!std::isfinite(points[i].x) || !std::isfinite(points[i].y)) {
      return absl::InvalidArgumentError(absl::StrFormat("point %d must be finite", i + 1));
    }
  }
  EK_ASSIGN_OR_RETURN(std::vector<Piece> lines, Lines(points));
  return PiecewiseLinear(UpperEnvelope(std::move(lines)));
}

size_t PiecewiseLinear::PieceAbove(double x) const {
  const auto later = pieces().subspan(1);
  return std::ranges::upper_bound(later, x, {}, &Piece::start) - later.begin();
}

size_t PiecewiseLinear::PieceBelow(double x) const {
  const auto later = pieces().subspan(1);
  return std::ranges::lower_bound(later, x, {}, &Piece::start) - later.begin();
}

double Value(const Cost& cost, double x) {
  return std::visit(
      Overloaded{
          [x](const Quadratic& form) { return Value(form, x); },
          [x](const PiecewiseLinear& form) { return Height(form.pieces()[form.PieceAbove(x)], x); },
          [x](const Softplus& form) { return Value(form, x); },
          [x](const LogUtility& form) { return -form.weight * std::log(Positive(x)); }},
      cost);
}

double SlopeAbove(const Cost& cost, double x) {
  return std::visit(
      Overloaded{
          [x](const Quadratic& form) { return form.quadratic > 0 ? Slope(form, x) : form.linear; },
          [x](const PiecewiseLinear& form) { return form.pieces()[form.PieceAbove(x)].slope; },
          [x](const Softplus& form) { return Slope(form, x); },
          [x](const LogUtility& form) { return -form.weight / Positive(x); }},
      cost);
}

double SlopeBelow(const Cost& cost, double x) {
  const auto* form = std::get_if<PiecewiseLinear>(&cost);
  return form != nullptr ? form->pieces()[form->PieceBelow(x)].slope : SlopeAbove(cost, x);
}

double Curvature(const Cost& cost, double x) {
  return std::visit(
      Overloaded{[](const Quadratic& form) { return 2 * form.quadratic; },
                 [](const PiecewiseLinear& /*form*/) { return 0.0; },
                 [x](const Softplus& form) { return Curvature(form, x); },
                 [x](const LogUtility& form) { return form.weight / (Positive(x) * Positive(x)); }},
      cost);
}

double MostCurvatureFrom(const Cost& cost, double x) {
  // The constant L = a + b^2 / 4, which Necoara, Nesterov and Glineur give after (28), holds
  // everywhere. The curvature of the other forms never rises with x.
  const auto* form = std::get_if<Softplus>(&cost);
  return Curvature(cost, form != nullptr ? form->d : x);
}

double WhereSlopeIs(const Softplus& cost, double slope) {
  if (cost.a == 0) {
    const double share = std::clamp(slope / cost.b, 0.0, 1.0);
    return cost.d + std::clamp(std::log(share / (1 - share)), -kStraight, kStraight) / cost.b;
  }
  // The softplus adds between 0 and b to the slope, and all or nothing outside its bend.
  double low = cost.c + (slope - std::max(cost.b, 0.0)) / cost.a;
  double high = cost.c + (slope - std::min(cost.b, 0.0)) / cost.a;
  const double bend = kStraight / std::abs(cost.b);
  if (high <= cost.d - bend || low == high) return high;
  if (low >= cost.d + bend) return low;
  low = std::max(low, cost.d - bend);
  high = std::min(high, cost.d + bend);
  // The slope is convex below d and concave above, so Newton's method from d never overshoots.
  double x = std::clamp(cost.d, low, high);
  const double direction = slope - Slope(cost, x);
  for (int i = 0; i < 100; ++i) {
    const double next = std::clamp(x + (slope - Slope(cost, x)) / Curvature(cost, x), low, high);
    if (direction > 0 ? next <= x : next >= x) break;
    x = next;
  }
  return x;
}

}  // namespace evenkeel::math
