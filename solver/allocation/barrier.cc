#include "solver/allocation/barrier.h"

#include <algorithm>
#include <cmath>

namespace evenkeel::math {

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

}  // namespace evenkeel::math
