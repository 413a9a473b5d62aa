#include "solver/allocation/barrier.h"

#include <algorithm>
#include <cmath>

#include "solver/allocation/smooth_cost.h"

namespace evenkeel::math {
namespace {

// A large problem does not fit into the cache, and a device's lists are too short for the processor
// to learn of them by itself. An address past the end is harmless.
template <typename Item>
void FetchAhead(const Item& item) {
  constexpr size_t kCacheLine = 64;
  constexpr size_t kItemsAhead = 8;
  for (size_t offset = 0; offset < sizeof(Item); offset += kCacheLine) {
    __builtin_prefetch(reinterpret_cast<const char*>(&item) + kItemsAhead * sizeof(Item) + offset);
  }
}

}  // namespace

double Barrier::StepWithin(double blocking) {
  // A short step stops further from the limit, to leave room for the next.
  const double longest = 1 / std::max(0.5, blocking);
  return std::min(1.0, longest * (0.9 + 0.095 * std::min(1.0, longest)));
}

Barrier::Barrier(const Program& program, double product, double multiplicity)
    : base_(program.base),
      right_(program.right),
      constant_(program.constant),
      retention_(program.retention),
      damping_(program.damping),
      multiplicity_(multiplicity),
      count_(2 * multiplicity * static_cast<double>(program.variables.size())) {
  if (program.variables.empty()) return;
  first_ = program.variables.front().period;
  const size_t stages = (program.variables.back().period - first_) / kLanes + 1;
  stages_.resize(stages);
  if (program.coupled) {
    band_ = Band(first_, stages, retention_);
    for (auto* list : {&multipliers_, &steps_, &pushed_, &centred_, &bent_}) list->resize(stages);
  }
  const std::vector<Place> places = Arrange(program);
  for (size_t index = 0; index < places.size(); ++index) {
    Initialise(program.variables[index], places[index], multiplicity * product, program.size);
  }
  opposed_.reserve(program.opposed.size());
  for (const auto& [in, out] : program.opposed) {
    opposed_.push_back(
        {static_cast<size_t>(program.variables[in].period), places[in], places[out]});
  }
}

// Makes the blocks, and gives each variable its place in them.
std::vector<Barrier::Place> Barrier::Arrange(const Program& program) {
  struct Draft {
    Column column;
    Form form;
    int latest;
  };
  std::vector<Draft> drafts;
  std::vector<Place> places;
  drafts.reserve(program.variables.size());
  places.reserve(program.variables.size());
  ends_.reserve(stages_.size());
  bool curved = false;
  for (const Variable& variable : program.variables) {
    const size_t offset = variable.period - first_;
    while (ends_.size() < offset / kLanes) ends_.push_back(drafts.size());
    const Form form = variable.smooth != nullptr ? Form::kSmooth
                      : variable.curvature > 0   ? Form::kQuadratic
                      : variable.penalty         ? Form::kPenalty
                                                 : Form::kLinear;
    curved |= form == Form::kSmooth || form == Form::kQuadratic;
    const auto takes = [&](const Draft& draft) {
      return draft.latest < variable.period && draft.column == variable.column &&
             draft.form == form;
    };
    // A long cost table would make a search from the stage's first block quadratic.
    const size_t open = ends_.empty() ? 0 : ends_.back();
    size_t block = places.empty() ? 0 : places.back().block + 1;
    if (block < open || block >= drafts.size() || !takes(drafts[block])) {
      block = std::find_if(drafts.begin() + open, drafts.end(), takes) - drafts.begin();
    }
    if (block == drafts.size()) drafts.push_back({variable.column, form, 0});
    drafts[block].latest = variable.period;
    places.push_back({static_cast<uint32_t>(block), static_cast<uint32_t>(offset % kLanes)});
  }
  ends_.push_back(drafts.size());
  blocks_.reserve(drafts.size());
  for (const Draft& draft : drafts) blocks_.push_back({.column = draft.column, .form = draft.form});
  terms_.resize(drafts.size());
  moves_.resize(drafts.size());
  if (curved) details_.resize(drafts.size());
  return places;
}

// Puts the variable where slope = product / below - product / above, but within `size` of zero: the
// middle of a range that has no real limit would leave the equations far from met.
void Barrier::Initialise(const Variable& variable, Place place, double product, double size) {
  const auto [low, high] = variable.limits;
  const double tilt = std::abs(variable.slope) * (high - low) / (2 * product);
  const double near = (high - low) / (1 + tilt + std::sqrt(1 + tilt * tilt));
  const bool rises = variable.slope >= 0;
  const double centre = rises ? low + near : high - near;
  const double value = low <= 0 && high >= 0 ? std::clamp(centre, -size, size) : centre;
  const double below = value == centre && rises ? near : value - low;
  const double above = value == centre && !rises ? near : high - value;
  Block& block = blocks_[place.block];
  block.below.Set(place.lane, below);
  block.above.Set(place.lane, above);
  block.lower.Set(place.lane, product / below);
  block.upper.Set(place.lane, product / above);
  terms_[place.block].value.Set(place.lane, value);
  terms_[place.block].slope.Set(place.lane, variable.slope);
  if (variable.cut_low) cut_low_.push_back(place);
  if (variable.cut_high) cut_high_.push_back(place);
  if (details_.empty()) return;
  details_[place.block].curvature.Set(place.lane, variable.curvature);
  details_[place.block].smooth[place.lane] = variable.smooth;
}

std::vector<Barrier::Opposed> Barrier::opposed() const {
  const auto value = [&](Place place) { return terms_[place.block].value[place.lane]; };
  const auto width = [&](Place place) {
    return blocks_[place.block].below[place.lane] + blocks_[place.block].above[place.lane];
  };
  std::vector<Opposed> flows;
  flows.reserve(opposed_.size());
  for (const auto& [period, charge, discharge] : opposed_) {
    flows.push_back(
        {period, -value(charge), value(discharge), std::min(width(charge), width(discharge))});
  }
  return flows;
}

void Barrier::ReviewVariable(size_t stage, Place place, Assessment& assessment) const {
  const Block& block = blocks_[place.block];
  const Column& column = block.column;
  const size_t lane = place.lane;
  const size_t period = PeriodOf(stage) + lane;
  const double value = terms_[place.block].value[lane];
  const double below = block.below[lane];
  const double above = block.above[lane];
  const double reduced = block.reduced[lane];
  const double curvature = details_.empty() ? 0 : details_[place.block].curvature[lane];
  (block.form == Form::kPenalty ? assessment.penalty : assessment.cost) +=
      block.form == Form::kSmooth
          ? Value(*details_[place.block].smooth[lane], value)
          : (terms_[place.block].slope[lane] + curvature * value / 2) * value;
  assessment.supply[period] += column.pool * value;

  const double own = coupled() ? multipliers_[stage].own[lane] : 0;
  const double worth = std::abs(column.pool * stages_[stage].price[lane]) +
                       std::abs((column.own + column.link) * own);
  const double slope = std::max(0.0, std::abs(reduced) - 8 * kEpsilon * worth);
  double way = reduced > 0 ? below : above;
  if (curvature > 0) way = std::min(way, slope / curvature);
  assessment.regret += (slope - curvature * way / 2) * way;
  if (column.pool == 0) return;
  Interval& room = assessment.price_room[period];
  double& rise = column.pool > 0 ? room.high : room.low;
  double& fall = column.pool > 0 ? room.low : room.high;
  const double gap = std::abs(reduced / column.pool);
  if (above > 1e-7 * below) rise = std::min(rise, gap);
  if (below > 1e-7 * above) fall = std::min(fall, gap);
}

Barrier::Assessment Barrier::Review() const {
  Assessment assessment{.cost = constant_, .supply = base_};
  assessment.price_room.assign(periods(), {kInfinity, kInfinity});
  std::vector<double> residual = right_;
  uint32_t index = 0;
  for (size_t stage = 0; stage < stages_.size(); ++stage) {
    for (; index < ends_[stage]; ++index) {
      const Block& block = blocks_[index];
      for (uint32_t lane = 0; lane < kLanes; ++lane) {
        if (block.lower[lane] != 0) ReviewVariable(stage, {index, lane}, assessment);
      }
      const Vec4& value = terms_[index].value;
      (-(block.column.own + block.column.link) * value).AddTo(residual, PeriodOf(stage));
      (retention_ * block.column.link * value).AddTo(residual, PeriodOf(stage) + 1);
    }
  }
  for (const double each : residual) assessment.residual += std::abs(each);
  for (size_t stage = 0; stage < multipliers_.size(); ++stage) {
    assessment.residual_worth +=
        (multipliers_[stage].own * Vec4::Load(residual, PeriodOf(stage))).Sum();
  }
  const auto slant = [&](Place place) {
    return blocks_[place.block].below[place.lane] / blocks_[place.block].above[place.lane];
  };
  for (const Place place : cut_low_) assessment.confined |= slant(place) < 1e-3;
  for (const Place place : cut_high_) assessment.confined |= slant(place) > 1e3;
  return assessment;
}

// The rest is the three passes of a step, which take nearly all of a clearing's time.

[[gnu::noinline]] Barrier::Expansion Barrier::ExpandSmooth(size_t index, const Vec4& worth) const {
  const Block& block = blocks_[index];
  Expansion here;
  for (size_t lane = 0; lane < kLanes; ++lane) {
    const Cost* cost = details_[index].smooth[lane];
    if (cost == nullptr) continue;
    const double value = terms_[index].value[lane];
    const double slope = SlopeAbove(*cost, value);
    const double error = slope - worth[lane] - block.lower[lane] + block.upper[lane];
    const double secant = SecantCurvature(*cost, value, error);
    const double way = (error > 0 ? block.below : block.above)[lane];
    here.cost.Set(lane, Value(*cost, value));
    here.slope.Set(lane, slope);
    here.curvature.Set(lane, secant);
    here.lag += std::abs(error) * std::min(way, std::abs(error) / (secant + damping_));
  }
  return here;
}

[[gnu::noinline]] double Barrier::SmoothBlocking(size_t index) const {
  double most = 0;
  for (size_t lane = 0; lane < kLanes; ++lane) {
    const Cost* cost = details_[index].smooth[lane];
    if (cost == nullptr) continue;
    most =
        std::max(most, ModelBlocking(*cost, terms_[index].value[lane], blocks_[index].step[lane]));
  }
  return most;
}

void Barrier::Advance(double primal, double dual, Linearised& sums) {
  WithSimd([&] {
    Vec4 next;
    for (size_t stage = multipliers_.size(); stage-- > 0;) {
      const Vec4 own = multipliers_[stage].own + dual * steps_[stage].own;
      multipliers_[stage] = {own, own - retention_ * Vec4::Across<1>(own, next)};
      next = own;
    }
    for (size_t period = 0; period < periods(); period += kLanes) {
      Vec4::Load(base_, period).AddTo(sums.supply, period);
    }
    const Vec4 primal_share = primal;
    const Vec4 dual_share = dual;
    Vec4 products;
    Vec4 costs;
    Vec4 linked;
    size_t index = 0;
    for (size_t stage = 0; stage < stages_.size(); ++stage) {
      const size_t period = PeriodOf(stage);
      const Vec4 price = stages_[stage].price + dual_share * stages_[stage].price_step;
      stages_[stage].price = price;
      const Sides multiplier = coupled() ? multipliers_[stage] : Sides{};
      Band::Weights weights;
      Sides used;
      Sides pushed;
      Vec4 supply;
      Vec4 size;
      for (const size_t end = ends_[stage]; index < end; ++index) {
        Block& block = blocks_[index];
        Terms& terms = terms_[index];
        FetchAhead(block);
        FetchAhead(terms);
        FetchAhead(moves_[index]);
        const Vec4 step = primal_share * block.step;
        const Vec4 value = terms.value + step;
        const Vec4 below = block.below + step;
        const Vec4 above = block.above - step;
        const Vec4 lower = block.lower + dual_share * moves_[index].lower;
        const Vec4 upper = block.upper + dual_share * moves_[index].upper;
        terms.value = value;
        block.below = below;
        block.above = above;
        block.lower = lower;
        block.upper = upper;

        const Vec4 pool = block.column.pool;
        const Sides sides = block.sides();
        const Vec4 worth = pool * price + sides.Dot(multiplier);
        Vec4 slope = terms.slope;
        Vec4 cost = slope * value;
        Vec4 curvature = damping_;
        if (block.form == Form::kQuadratic) {
          const Vec4 rise = details_[index].curvature * value;
          slope += rise;
          cost += 0.5 * rise * value;
          curvature += details_[index].curvature;
        } else if (block.form == Form::kSmooth) [[unlikely]] {
          const Expansion here = ExpandSmooth(index, Vec4(worth));
          slope = here.slope;
          cost = here.cost;
          curvature += here.curvature;
          sums.lag += here.lag;
        }
        const Vec4 span = below * above;
        const Vec4 weight =
            (span / (curvature * span + lower * above + upper * below)).Where(lower);
        const Vec4 reduced = slope - worth;
        block.reduced = reduced;
        block.weight = weight;
        products += lower * below + upper * above;
        if (block.form != Form::kPenalty) costs += cost;
        const Vec4 push = -weight * reduced;
        supply += pool * (value + push);
        size += weight * pool * pool;
        if (!coupled()) continue;
        used.Add(value, sides);
        pushed.Add(push, sides);
        weights.supplied.Add(weight * pool, sides);
        weights.squared.Add(weight, {sides.own * sides.own, sides.link * sides.link});
      }
      supply.AddTo(sums.supply, period);
      size.AddTo(sums.sizes, period);
      for (size_t lane = 0; lane < kLanes && period + lane < periods(); ++lane) {
        sums.response[Triangle(period + lane) + period + lane] += size[lane];
      }
      if (!coupled()) continue;
      pushed.own += used.own + used.link - retention_ * Vec4::Across<3>(linked, used.link) -
                    Vec4::Load(right_, period);
      linked = used.link;
      pushed_[stage] = pushed;
      band_.weights(stage) = weights;
    }
    sums.products += products.Sum();
    sums.cost += constant_ + costs.Sum();
  });
  if (!coupled()) return;
  band_.Factor();
  band_.AddResponse(periods(), sums.response);
  band_.AddSupply(pushed_, steps_, sums.supply);
}

void Barrier::Predict(std::span<const double> price, Predicted& sums) {
  if (coupled()) band_.Solve(pushed_, price, steps_);
  WithSimd([&] {
    Vec4 most;
    Vec4 least = 1;
    Vec4 primal;
    Vec4 dual;
    Vec4 both;
    size_t index = 0;
    for (size_t stage = 0; stage < stages_.size(); ++stage) {
      const Vec4 change = Vec4::Load(price, PeriodOf(stage));
      const Sides multiplier = coupled() ? steps_[stage] : Sides{};
      Sides centred;
      Sides bent;
      Vec4 centred_supply;
      Vec4 bent_supply;
      for (const size_t end = ends_[stage]; index < end; ++index) {
        Block& block = blocks_[index];
        FetchAhead(block);
        const Vec4 pool = block.column.pool;
        const Sides sides = block.sides();
        const Vec4 by_below = 1 / block.below;
        const Vec4 by_above = 1 / block.above;
        const Vec4 step = block.weight * (pool * change + sides.Dot(multiplier) - block.reduced);
        const Vec4 down = -step * by_below;
        const Vec4 up = step * by_above;
        const Moves move = block.MovesFor(down, up);
        block.step = step;
        most = Max(most, Max(down, up));
        least = Min(least, Min(down, up));
        primal += step * (block.lower - block.upper);
        dual += block.below * move.lower + block.above * move.upper;
        both += step * (move.lower - move.upper);
        const Vec4 centring = multiplicity_ * block.weight * (by_below - by_above);
        const Vec4 bending = block.weight * (down * move.lower - up * move.upper);
        centred_supply += pool * centring;
        bent_supply += pool * bending;
        centred.Add(centring, sides);
        bent.Add(bending, sides);
      }
      centred_supply.AddTo(sums.centred, PeriodOf(stage));
      bent_supply.AddTo(sums.bent, PeriodOf(stage));
      if (!coupled()) continue;
      centred_[stage] = centred;
      bent_[stage] = bent;
    }
    sums.blocking.primal = std::max(sums.blocking.primal, most.Most());
    sums.blocking.dual = std::max(sums.blocking.dual, (1 - least).Most());
    sums.primal += primal.Sum();
    sums.dual += dual.Sum();
    sums.both += both.Sum();
  });
  if (!coupled()) return;
  band_.AddSupply(centred_, steps_, sums.centred);
  band_.AddSupply(bent_, steps_, sums.bent);
}

void Barrier::Correct(std::span<const double> price, double centre, double bend,
                      Blocking& blocking) {
  WithSimd([&] {
    for (size_t stage = 0; stage < pushed_.size(); ++stage) {
      pushed_[stage].Add(centre, centred_[stage]);
      pushed_[stage].Add(bend, bent_[stage]);
    }
  });
  if (coupled()) band_.Solve(pushed_, price, steps_);
  WithSimd([&] {
    Vec4 primal;
    Vec4 dual;
    size_t index = 0;
    for (size_t stage = 0; stage < stages_.size(); ++stage) {
      const Vec4 change = Vec4::Load(price, PeriodOf(stage));
      stages_[stage].price_step = change;
      const Sides multiplier = coupled() ? steps_[stage] : Sides{};
      for (const size_t end = ends_[stage]; index < end; ++index) {
        Block& block = blocks_[index];
        FetchAhead(block);
        FetchAhead(moves_[index]);
        const Vec4 by_below = 1 / block.below;
        const Vec4 by_above = 1 / block.above;
        const Moves predicted = block.MovesFor(-block.step * by_below, block.step * by_above);
        const Vec4 aim = Vec4(centre * multiplicity_).Where(block.lower);
        const Vec4 lower = (aim - bend * block.step * predicted.lower) * by_below;
        const Vec4 upper = (aim + bend * block.step * predicted.upper) * by_above;
        const Vec4 worth = block.column.pool * change + block.sides().Dot(multiplier);
        block.step = block.weight * (worth - block.reduced + lower - upper);
        const Vec4 down = -block.step * by_below;
        const Vec4 up = block.step * by_above;
        Moves move = block.MovesFor(down, up);
        move.lower += lower;
        move.upper += upper;
        moves_[index] = move;
        primal = Max(primal, Max(down, up));
        // A lane without a variable gives NaN, which Max passes over.
        dual = Max(Max(dual, -move.lower / block.lower), -move.upper / block.upper);
        if (block.form == Form::kSmooth) [[unlikely]] {
          const double untrusted = SmoothBlocking(index);
          primal = Max(primal, untrusted);
          dual = Max(dual, untrusted);
        }
      }
    }
    blocking.primal = std::max(blocking.primal, primal.Most());
    blocking.dual = std::max(blocking.dual, dual.Most());
  });
}

}  // namespace evenkeel::math
