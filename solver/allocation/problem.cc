#include "solver/allocation/problem.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "solver/allocation/local_clearing.h"
#include "solver/allocation/offer.h"
#include "solver/allocation/storage.h"
#include "solver/allocation/supply.h"

namespace evenkeel::math {
namespace {

// Limits and unknown devices may widen the ledger's range this far past what is known to move.
constexpr double kHeadroom = 16;
// The size assumed for a problem of which nothing is known.
constexpr double kUnknownSize = 0x1p16;

std::string AgentName(const Problem& problem, size_t agent) {
  if (agent >= problem.names.size()) return absl::StrCat("agent ", agent + 1);
  return absl::StrCat("agent \"", absl::Utf8SafeCHexEscape(problem.names[agent]), "\"");
}

absl::Status CheckPeriodBounded(const Problem& problem, std::span<const size_t> agents,
                                int period) {
  PriceRange range;
  size_t giver = 0;
  size_t taker = 0;
  for (const size_t agent : agents) {
    const PriceRange own = PriceRange::Of(Offer(problem.devices[agent].curves[period]));
    if (own.allowed.low > range.allowed.low) giver = agent;
    if (own.allowed.high < range.allowed.high) taker = agent;
    range.Add(own);
  }
  if (range.Bounded(problem.market.sense)) return absl::OkStatus();
  const std::string cause =
      range.Bounded(Sense::kEqual)
          ? absl::StrCat(AgentName(problem, giver), " lowers its share; give it a limit")
          : absl::StrCat(AgentName(problem, taker), " takes over from ", AgentName(problem, giver),
                         "; give one of them a limit");
  return absl::InvalidArgumentError(
      absl::StrCat("the problem is unbounded",
                   problem.market.periods > 1 ? absl::StrCat(" in period ", period) : "",
                   ": the cost falls without end as ", cause));
}

// What a device with a level may move in one period, whatever its curves say.
double StoredSize(const Device& device, const Market& market, int period) {
  const std::optional<Storage> storage = Storage::Of(device, market);
  if (!storage) return 0;
  const Interval limits = PoolLimits(device, period);
  const double level =
      std::isfinite(storage->limits.high) ? storage->limits.high : storage->initial;
  return std::min(std::abs(level), std::max(-limits.low, limits.high));
}

// The summed magnitudes that one period's ledger should hold with ease.
double Size(const Problem& problem, int period) {
  const double total = std::abs(problem.total[period]);
  if (problem.devices.empty()) return kHeadroom * total;
  const std::optional<Cleared> cleared = ClearPeriod(problem, period, 1, [] { return true; });
  double moved = 0;
  double limits = 0;
  for (const Device& device : problem.devices) {
    const Offer offer(device.curves[period]);
    moved += std::abs(cleared ? cleared->award.Share(offer) : Anchor(offer.limits()));
    moved += StoredSize(device, problem.market, period);
    limits += std::max(std::abs(offer.limits().low), std::abs(offer.limits().high));
  }
  // A total of zero says nothing of the unit, and what moves may then be a mere sliver.
  const double known = std::max(moved, total > 0 ? total : 1);
  return std::clamp(limits, known, kHeadroom * known);
}

}  // namespace

absl::Status CheckBounded(const Problem& problem) {
  // A device with both limits allows any price. What a coupling allows shows only in the clearing.
  const auto open = [](const Curve& curve) { return std::max(-curve.min, curve.max) >= kNoLimit; };
  std::vector<size_t> agents;
  for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
    const Device& device = problem.devices[agent];
    if (device.coupling == nullptr && std::ranges::any_of(device.curves, open))
      agents.push_back(agent);
  }
  absl::Status status;
  for (int period = 0; period < problem.market.periods && status.ok(); ++period) {
    status = CheckPeriodBounded(problem, agents, period);
  }
  return status;
}

double DefaultQuantum(const Problem& problem) {
  double size = 0;
  for (size_t period = 0; period < problem.total.size(); ++period) {
    size = std::max(size, Size(problem, static_cast<int>(period)));
  }
  if (size == 0) size = kUnknownSize;
  return std::ldexp(1.0, std::ilogb(std::clamp(size, 1e-200, 1e200)) + 1 - 52);
}

}  // namespace evenkeel::math
