// The traits of a device: the few constants of its cost that an agent reports, so that the
// coordinator's oracle can choose how often each path is drawn (solver/design/rule.h). Costs are
// private, so an agent discloses only the constants that the cluster's rule reads.

#ifndef EVENKEEL_RUNTIME_MACHINE_TRAITS_H_
#define EVENKEEL_RUNTIME_MACHINE_TRAITS_H_

#include <cmath>

#include "evenkeel/v1/protocol.pb.h"
#include "solver/allocation/constants.h"
#include "solver/design/rule.h"

namespace evenkeel::runtime {

// Returns the cluster's rule for probabilities. A rule that this version does not know counts as
// uniform, for which nothing is disclosed.
inline math::design::Rule ProbabilitiesOf(const v1::Terms& terms) {
  if (terms.probabilities().empty()) return {};
  return math::design::Rule::Parse(terms.probabilities()).value_or(math::design::Rule{});
}

// Adds to `report` those traits of `device` that the rule needs.
inline void ReportTraits(const math::Device& device, const v1::Terms& terms, v1::Report& report) {
  const math::design::Rule rule = ProbabilitiesOf(terms);
  if (rule.uniform()) return;
  const math::design::Constants constants = math::ConstantsOf(device);
  v1::Report::Traits& traits = *report.mutable_traits();
  traits.set_curvature(constants.lipschitz);
  if (rule.kind == math::design::Rule::Kind::kRadius) traits.set_range(constants.radius);
  if (rule.kind == math::design::Rule::Kind::kStrong) traits.set_convexity(constants.convexity);
}

// Reads reported traits. One that is missing or not finite becomes zero, which
// math::design::Floored later replaces.
inline math::design::Constants ConstantsOf(const v1::Report::Traits& traits) {
  const auto sane = [](double value) { return std::isfinite(value) ? value : 0; };
  return {.lipschitz = sane(traits.curvature()),
          .radius = sane(traits.range()),
          .convexity = sane(traits.convexity())};
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_TRAITS_H_
