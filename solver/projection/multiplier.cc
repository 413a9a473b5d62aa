#include "solver/projection/multiplier.h"

#include <algorithm>
#include <utility>

namespace evenkeel::math::projection {

void GroupSums::Clear() {
  std::ranges::fill(weighted, 0);
  sigma = 0;
  agreement = 0;
}

void GroupSums::Add(double weight, std::span<const double> u) {
  for (size_t k = 0; k < weighted.size(); ++k) weighted[k] += weight * u[k];
  sigma += weight;
}

void GroupSums::Add(std::span<const double> their_weighted, double their_sigma,
                    double their_agreement) {
  for (size_t k = 0; k < weighted.size(); ++k) weighted[k] += their_weighted[k];
  sigma += their_sigma;
  agreement += their_agreement;
}

void GroupSums::Meet(std::span<double> point) const {
  for (size_t k = 0; k < weighted.size(); ++k) point[k] = weighted[k] / sigma;
}

Multiplier::Multiplier(const Member& member, Point x)
    : member_(&member), x_(std::move(x)), u_(member.dimension()) {
  x_.resize(member.dimension());
  settled_ = x_;
  measured_ = x_;
  member_->Respond(x_, u_);
}

void Multiplier::AddTo(GroupSums& pull) const {
  pull.Add(sigma(), u_);
  pull.agreement += agreement_;
}

// The closed form after (4) in Necoara, Nesterov and Glineur, with the gradient u and L = 1 /
// sigma.
void Multiplier::Step(std::span<const double> point) {
  for (size_t k = 0; k < x_.size(); ++k) x_[k] += sigma() * (point[k] - u_[k]);
  member_->Respond(x_, u_);
}

void Multiplier::StepWithMomentum(std::span<const double> point, bool restart) {
  run_ = restart ? 0 : run_ + 1;
  const double momentum = run_ / (run_ + 3);
  agreement_ = 0;
  for (size_t k = 0; k < x_.size(); ++k) {
    const double next = x_[k] + sigma() * (point[k] - u_[k]);
    const double stride = next - std::exchange(settled_[k], next);
    // The group learns the agreement one step late, so that of a step which restarted would be
    // stale.
    if (!restart) agreement_ += (point[k] - u_[k]) * stride;
    x_[k] = next + momentum * stride;
  }
  member_->Respond(x_, u_);
}

void Multiplier::Recentre(std::span<const double> drift, bool keep_momentum) {
  for (size_t k = 0; k < x_.size(); ++k) {
    x_[k] -= sigma() * drift[k];
    settled_[k] = keep_momentum ? settled_[k] - sigma() * drift[k] : x_[k];
  }
  if (!keep_momentum) run_ = agreement_ = 0;
  member_->Respond(x_, u_);
}

Measurement Multiplier::Measure(std::span<const double> point, std::span<const double> drift) {
  const Set& set = member_->set();
  Measurement evidence{.cost = member_->Cost(point),
                       .distance = Nearest(set, point),
                       .extent = Farthest(set, point),
                       .normal = Point(x_.size())};
  for (size_t k = 0; k < x_.size(); ++k) {
    const double x = x_[k] - sigma() * drift[k];
    evidence.normal[k] = x - std::exchange(measured_[k], x);
  }
  evidence.support = Support(set, point, evidence.normal);
  Point u(x_.size());
  member_->Respond(measured_, u);
  evidence.dual = member_->Cost(u);
  // The blocks add up to zero, so measuring u from the point changes nothing but the rounding.
  for (size_t k = 0; k < u.size(); ++k) evidence.dual -= measured_[k] * (u[k] - point[k]);
  return evidence;
}

}  // namespace evenkeel::math::projection
