#include "solver/design/rule.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"

namespace evenkeel::math::design {

absl::StatusOr<Rule> Rule::Parse(std::string_view text) {
  constexpr auto kNamed = std::to_array<std::pair<std::string_view, Rule>>({
      {"uniform", {}},
      {"lipschitz", {.power = -1}},
      {"spectral", {.kind = Kind::kSpectral}},
      {"radius", {.kind = Kind::kRadius}},
      {"strong", {.kind = Kind::kStrong}},
  });
  for (const auto& [name, rule] : kNamed) {
    if (text == name) return rule;
  }
  constexpr std::string_view kPrefix = "power:";
  if (!text.starts_with("power")) {
    return absl::InvalidArgumentError(
        "must be uniform, lipschitz, power:ALPHA, spectral, radius or strong");
  }
  Rule rule;
  if (text.starts_with(kPrefix) &&
      absl::SimpleAtod(std::string(text.substr(kPrefix.size())), &rule.power) &&
      std::isfinite(rule.power)) {
    return rule;
  }
  return absl::InvalidArgumentError("needs a finite number after a colon, as in power:-0.5");
}

std::vector<Constants> Floored(std::span<const Constants> agents) {
  const auto usable = [](double value) { return value > 0 && std::isnormal(value); };
  std::vector<Constants> floored(agents.begin(), agents.end());
  for (const auto kind : {&Constants::lipschitz, &Constants::radius, &Constants::convexity}) {
    double least = std::numeric_limits<double>::infinity();
    for (const Constants& agent : agents) {
      if (usable(agent.*kind)) least = std::min(least, agent.*kind);
    }
    for (Constants& agent : floored) {
      if (!usable(agent.*kind)) agent.*kind = usable(least) ? least : 1;
    }
  }
  for (Constants& agent : floored) agent.convexity = std::min(agent.convexity, agent.lipschitz);
  return floored;
}

std::vector<double> PowerWeights(std::span<const Constants> floored, double power) {
  if (power == 0 || floored.empty()) return {};
  const auto [least, most] = std::ranges::minmax(floored, {}, &Constants::lipschitz);
  const double heaviest = (power < 0 ? least : most).lipschitz;
  std::vector<double> weights;
  weights.reserve(floored.size());
  for (const Constants& agent : floored) {
    // A weight must not underflow to zero, so that every list of groups has a positive sum.
    weights.push_back(std::max(std::pow(agent.lipschitz / heaviest, power), 1e-300));
  }
  return weights;
}

}  // namespace evenkeel::math::design
