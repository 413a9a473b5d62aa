#include "solver/allocation/plan.h"

#include <algorithm>
#include <cmath>

#include "solver/allocation/certificate.h"
#include "solver/allocation/offer.h"
#include "solver/allocation/supply.h"
#include "solver/parallel.h"

namespace evenkeel::math {
namespace {

// The part of PlanSums that one block of agents adds in one period, as rates.
struct BlockSums {
  double cost = 0;
  double regret = 0;
  double used = 0;
  double magnitude = 0;
};

// One device's x in one period, with its cost and its regret for each hour. See PlanSums.
struct Choice {
  double x;
  double cost_rate;
  double regret_rate;
};

Choice ChoiceAt(const Offer& offer, double x, std::span<const double> price, int period) {
  return {x, offer.CostRate(x), price.empty() ? 0 : offer.RegretRate(x, price[period])};
}

// Kept out of line, so that the loop over plain offers stays tight.
[[gnu::noinline]] Choice AwardedChoice(const Curve& curve, const Cleared& cleared) {
  const Offer offer(curve);
  return ChoiceAt(offer, offer.Setpoint(cleared.award.Share(offer)), {&cleared.price, 1}, 0);
}

// Writes one period of the plan that choose(curve, period, index) gives, and adds it to `sums`.
template <typename Choose>
void WritePeriod(const Problem& problem, int period, const Choose& choose, int threads,
                 std::span<double> x, PlanSums& sums) {
  const auto parts = MapBlocks(problem.devices.size(), threads, [&](size_t begin, size_t end) {
    BlockSums part;
    for (size_t agent = begin; agent < end; ++agent) {
      const Curve& curve = problem.devices[agent].curves[period];
      __builtin_prefetch(
          &problem.devices[std::min(agent + kLookAhead, problem.devices.size() - 1)]);
      const size_t index = agent * problem.market.periods + period;
      const Choice choice = choose(curve, period, index);
      // Adding zero turns a negative zero into a plain one.
      x[index] = choice.x + 0.0;
      part.cost += choice.cost_rate;
      part.regret += choice.regret_rate;
      part.used += curve.weight * choice.x;
      part.magnitude += std::abs(curve.weight * choice.x);
    }
    return part;
  });
  for (const BlockSums& part : parts) {
    sums.cost += problem.market.period_hours * part.cost;
    sums.regret = sums.regret.value_or(0) + problem.market.period_hours * part.regret;
    sums.used[period] += part.used;
    sums.magnitude[period] += part.magnitude;
  }
}

template <typename Choose>
AnswerEvidence Adopt(const Problem& problem, std::span<const double> price, const Choose& choose,
                     int threads, Solution& solution) {
  const int periods = problem.market.periods;
  solution.x.resize(problem.devices.size() * periods);
  PlanSums sums{.used = std::vector<double>(periods), .magnitude = std::vector<double>(periods)};
  for (int period = 0; period < periods; ++period) {
    WritePeriod(problem, period, choose, threads, solution.x, sums);
  }
  Certificate certificate = Certify(problem.market, problem.total, price, sums, 0);
  solution.objective = sums.cost;
  solution.price.assign(price.begin(), price.end());
  AdoptCertificate(certificate, solution);
  return certificate;
}

}  // namespace

std::vector<double> StartingHoldings(const Problem& problem) {
  const int periods = problem.market.periods;
  std::vector<double> holdings(problem.devices.size() * periods);
  for (int period = 0; period < periods; ++period) {
    Supply supply;
    for (const Device& device : problem.devices) supply.Add(Response{PoolLimits(device, period)});
    const Split split = Split::For(supply, problem.total[period]);
    for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
      holdings[agent * periods + period] = split.Share(PoolLimits(problem.devices[agent], period));
    }
  }
  return holdings;
}

AnswerEvidence AdoptHoldings(const Problem& problem, std::span<const double> holdings,
                             std::span<const double> price, int threads, Solution& solution) {
  const auto choose = [&](const Curve& curve, int period, size_t index) {
    const Offer offer(curve);
    return ChoiceAt(offer, offer.Follow(problem.market.sense, holdings[index]), price, period);
  };
  return Adopt(problem, price, choose, threads, solution);
}

AnswerEvidence AdoptAwards(const Problem& problem, std::span<const Cleared> cleared, int threads,
                           Solution& solution) {
  std::vector<double> price;
  price.reserve(cleared.size());
  for (const Cleared& period : cleared) price.push_back(period.price);
  const auto choose = [cleared](const Curve& curve, int period, size_t /*index*/) {
    const Cleared& own = cleared[period];
    if (PlainOffer::Fits(curve) && own.award.blend == 0 && own.award.price == own.price) {
      const PlainOffer offer(curve);
      if (own.price != offer.ends().low && own.price != offer.ends().high) {
        // The best response to the price leaves no regret.
        const double x = offer.AmountAt(own.price);
        return Choice{x, offer.CostRate(x), 0};
      }
    }
    return AwardedChoice(curve, own);
  };
  return Adopt(problem, price, choose, threads, solution);
}

void AdoptCertificate(const Certificate& certificate, Solution& solution) {
  solution.shortfall = certificate.shortfall;
  solution.bound.reset();
  if (std::isfinite(certificate.bound)) solution.bound = certificate.bound;
}

Progress ProgressOf(const Solution& solution) {
  Progress progress{.steps = solution.steps, .sweeps = solution.sweeps};
  if (!solution.x.empty()) progress.objective = solution.objective;
  if (solution.bound) progress.gap = RelativeGap(solution.objective, *solution.bound);
  return progress;
}

}  // namespace evenkeel::math
