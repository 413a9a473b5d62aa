#include "solver/projection/member.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "solver/projection/matrices.h"

namespace evenkeel::math::projection {
namespace {

// A cost that curves less than this share of its most along some axis is flat within rounding.
constexpr double kFlat = 1e-12;

}  // namespace

absl::StatusOr<Member> Member::Make(Set set, const Form& form) {
  const size_t size = form.center.size();
  Member member;
  member.set_ = std::move(set);
  member.weights_ = form.matrix;
  if (form.matrix.size() > size) FindAxes(form.matrix, size, member.weights_, member.axes_);
  const auto [flattest, steepest] = std::ranges::minmax(member.weights_);
  member.flattest_ = flattest + form.pull;
  if (flattest < -kFlat * steepest || member.flattest_ <= kFlat * (steepest + form.pull)) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "has the eigenvalue %g, but must %s", flattest,
        form.pull > 0 ? "have none below 0 to be convex"
                      : "have all above 0 to be strongly convex, since there is no `point`"));
  }
  for (double& weight : member.weights_) weight += form.pull;

  // Completes the square, about the center so that a distant one costs no digits.
  Point slope(size);
  member.least_ = form.constant + Dot(form.linear, form.center);
  for (size_t k = 0; k < size; ++k) {
    const double apart = form.pull > 0 ? form.center[k] - form.target[k] : 0;
    slope[k] = form.linear[k] / 2 + form.pull * apart;
    member.least_ += form.pull * apart * apart;
  }
  Point move = slope;
  member.Divide(move);
  member.least_ -= Dot(slope, move);
  member.least_at_ = form.center;
  for (size_t k = 0; k < size; ++k) member.least_at_[k] -= move[k];

  if (const auto* plane = std::get_if<Plane>(&member.set_)) {
    member.escape_ = plane->normal;
    member.Divide(member.escape_);
    const double gain = Dot(plane->normal, member.escape_);
    for (double& value : member.escape_) value /= gain;
  }
  return member;
}

void Member::ToAxes(std::span<double> v) const {
  if (axes_.empty()) return;
  const Point was(v.begin(), v.end());
  for (size_t k = 0; k < v.size(); ++k) v[k] = Dot({&axes_[k * v.size()], v.size()}, was);
}

void Member::FromAxes(std::span<double> v) const {
  if (axes_.empty()) return;
  Point sum(v.size());
  for (size_t axis = 0; axis < v.size(); ++axis) {
    for (size_t k = 0; k < v.size(); ++k) sum[k] += v[axis] * axes_[axis * v.size() + k];
  }
  std::ranges::copy(sum, v.begin());
}

// Multiplies `v` by the inverse of the cost's matrix.
void Member::Divide(std::span<double> v) const {
  ToAxes(v);
  for (size_t k = 0; k < v.size(); ++k) v[k] /= weights_[k];
  FromAxes(v);
}

double Member::Cost(std::span<const double> v) const {
  Point apart(v.size());
  for (size_t k = 0; k < v.size(); ++k) apart[k] = v[k] - least_at_[k];
  ToAxes(apart);
  double cost = least_;
  for (size_t k = 0; k < v.size(); ++k) cost += weights_[k] * apart[k] * apart[k];
  return cost;
}

void Member::Respond(std::span<const double> x, std::span<double> u) const {
  std::ranges::copy(x, u.begin());
  Divide(u);
  for (size_t k = 0; k < u.size(); ++k) u[k] = least_at_[k] + u[k] / 2;
  std::visit([&](const auto& set) { Project(set, u); }, set_);
}

void Member::Project(const Plane& plane, std::span<double> u) const {
  const double above = Dot(plane.normal, u) - plane.offset;
  if (above <= 0 && !plane.exact) return;
  for (size_t k = 0; k < u.size(); ++k) u[k] -= above * escape_[k];
}

void Member::Project(const Ball& ball, std::span<double> u) const {
  if (ball.radius == 0) {
    std::ranges::copy(ball.center, u.begin());
    return;
  }
  for (size_t k = 0; k < u.size(); ++k) u[k] -= ball.center[k];
  if (Length(u) > ball.radius) {
    ToAxes(u);
    // Each axis shrinks by weight / (weight + multiplier). The inverse of the length is concave in
    // the multiplier, so Newton's method from 0 never overshoots.
    double multiplier = 0;
    for (int i = 0; i < 100; ++i) {
      double square = 0;
      double fall = 0;
      for (size_t k = 0; k < u.size(); ++k) {
        const double shrunk = u[k] * weights_[k] / (weights_[k] + multiplier);
        square += shrunk * shrunk;
        fall += shrunk * shrunk / (weights_[k] + multiplier);
      }
      const double step = (std::sqrt(square) / ball.radius - 1) * square / fall;
      if (!(step > 1e-15 * (multiplier + flattest_))) break;
      multiplier += step;
    }
    for (size_t k = 0; k < u.size(); ++k) u[k] *= weights_[k] / (weights_[k] + multiplier);
    FromAxes(u);
  }
  for (size_t k = 0; k < u.size(); ++k) u[k] += ball.center[k];
}

void Member::Project(const Box& box, std::span<double> u) const {
  if (!axes_.empty()) {
    ProjectOntoBox(weights_, axes_, box, u);
    return;
  }
  for (size_t k = 0; k < u.size(); ++k) u[k] = std::clamp(u[k], box.lower[k], box.upper[k]);
}

}  // namespace evenkeel::math::projection
