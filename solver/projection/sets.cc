#include "solver/projection/sets.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/allocation/cost.h"

namespace evenkeel::math::projection {
namespace {

template <typename Term>
double RootOfSquares(size_t size, const Term& term) {
  double sum = 0;
  for (size_t k = 0; k < size; ++k) sum += term(k) * term(k);
  return std::sqrt(sum);
}

double FromCenter(const Ball& ball, std::span<const double> v) {
  return RootOfSquares(v.size(), [&](size_t k) { return v[k] - ball.center[k]; });
}

}  // namespace

double Dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double Length(std::span<const double> v) { return std::sqrt(Dot(v, v)); }

double Nearest(const Set& set, std::span<const double> v) {
  if (const auto* plane = std::get_if<Plane>(&set)) {
    const double above = Dot(plane->normal, v) - plane->offset;
    return plane->exact ? std::abs(above) : std::max(above, 0.0);
  }
  if (const auto* ball = std::get_if<Ball>(&set)) {
    return std::max(FromCenter(*ball, v) - ball->radius, 0.0);
  }
  const Box& box = std::get<Box>(set);
  return RootOfSquares(
      v.size(), [&](size_t k) { return v[k] - std::clamp(v[k], box.lower[k], box.upper[k]); });
}

double Farthest(const Set& set, std::span<const double> v) {
  if (const auto* ball = std::get_if<Ball>(&set)) return FromCenter(*ball, v) + ball->radius;
  const auto* box = std::get_if<Box>(&set);
  if (box == nullptr) return kInfinity;
  return RootOfSquares(
      v.size(), [&](size_t k) { return std::max(v[k] - box->lower[k], box->upper[k] - v[k]); });
}

double Support(const Set& set, std::span<const double> v, std::span<double> direction) {
  if (const auto* plane = std::get_if<Plane>(&set)) {
    double along = Dot(plane->normal, direction);
    if (!plane->exact) along = std::max(along, 0.0);
    for (size_t k = 0; k < v.size(); ++k) direction[k] = along * plane->normal[k];
    return along * (plane->offset - Dot(plane->normal, v));
  }
  double most = 0;
  if (const auto* ball = std::get_if<Ball>(&set)) {
    for (size_t k = 0; k < v.size(); ++k) most += direction[k] * (ball->center[k] - v[k]);
    return most + ball->radius * Length(direction);
  }
  const Box& box = std::get<Box>(set);
  for (size_t k = 0; k < v.size(); ++k) {
    const double end = direction[k] > 0 ? box.upper[k] : box.lower[k];
    if (std::isinf(end)) {
      direction[k] = 0;
    } else {
      most += direction[k] * (end - v[k]);
    }
  }
  return most;
}

}  // namespace evenkeel::math::projection
