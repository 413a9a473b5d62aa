#include "solver/allocation/program.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>

#include "solver/allocation/offer.h"
#include "solver/allocation/storage.h"

namespace evenkeel::math {
namespace {

constexpr double kDamping = 1e-12;

double Width(Interval range) { return range.high - range.low; }

Interval Within(Interval range, Interval limits) {
  return {Clamp(range.low, limits), Clamp(range.high, limits)};
}

// A limit that the others imply is moved away, since it would leave its multiplier undecided.
Interval Loosened(Interval range) {
  return {range.low - Width(range) / 2, range.high + Width(range) / 2};
}

// A store that is full but for rounding counts as full, as it is after a plan has filled it. On an
// idle site no price would be exact enough to buy the last sliver.
Storage WithoutSliver(Storage storage) {
  const double room = storage.limits.high - storage.initial;
  if (room > 0 && room <= kGoalRounding / 2 * storage.initial)
    storage.limits.high = storage.initial;
  return storage;
}

class ProgramWriter {
 public:
  ProgramWriter(const Device& device, const Market& market, const Scale& scale)
      : device_(device), periods_(market.periods), linked_(periods_ - 1), scale_(scale) {
    program_.variables.reserve((device.coupling != nullptr ? 4 : 1) * periods_);
    program_.base.resize(periods_);
    program_.right.resize(periods_);
    program_.damping = kDamping * scale.goal_price / scale.reach;
    program_.size = scale.reach / kReachOverSize;
    program_.coupled = device.coupling != nullptr;
  }

  Program Take() { return std::move(program_); }

  void WriteIndependent() {
    for (int period = 0; period < periods_; ++period) {
      AddCurve(period, {.pool = device_.curves[period].weight}, Limits(period));
    }
  }

  // Equation t: x[t] - x[t - 1] - change = 0. The limits already hold the first ramp.
  void WriteRamps(const Ramps& ramps) {
    Interval before = {0, 0};
    for (int period = 0; period < periods_; ++period) {
      const Interval x = Limits(period);
      AddCurve(period, Linked(period, 1), x);
      Interval change = Loosened({x.low - before.high, x.high - before.low});
      if (period > 0) change = Within(change, {-ramps.down, ramps.up});
      Add({.period = period, .column = {.own = -1}, .limits = change});
      before = x;
    }
  }

  // x + headroom is the peak in the first period, and stays the same from each to the next.
  void WritePeak(double price, double paid) {
    double most = 0;
    for (int period = 0; period < periods_; ++period) most = std::max(most, Limits(period).high);
    paid = std::min(paid, most);
    AddConstant(0, {.own = -1}, paid);
    Add({.column = {.own = -1}, .limits = {0, 2 * most - paid}, .slope = price});
    for (int period = 0; period < periods_; ++period) {
      const Interval x = Limits(period);
      AddCurve(period, Linked(period, 1), x);
      Add({.period = period, .column = Linked(period, 0), .limits = {0, 3 * most - 2 * x.low}});
    }
  }

  // Equation t: level[t] - retention * level[t - 1] + Drain(x[t]) = inflow.
  void WriteStorage(const Storage& storage, std::span<const Direction> directions) {
    program_.retention = storage.retention;
    program_.right[0] = storage.retention * storage.initial;
    Interval reached = {storage.initial, storage.initial};
    // Nothing depends on the level after a deadline.
    const auto matters = [&](int period) {
      const Interval goal = storage.periods[period].goal;
      return Width(OwnLimits(period)) > 0 || std::isfinite(goal.low) || std::isfinite(goal.high);
    };
    for (; linked_ > 0 && !matters(linked_); --linked_) {
      AddCurve(linked_, {.pool = 1}, Limits(linked_));
    }
    for (int period = 0; period <= linked_; ++period) {
      const Storage::Period& own = storage.periods[period];
      program_.right[period] += own.inflow;
      const auto [least, most] = std::minmax({storage.retention * reached.low + own.inflow,
                                              storage.retention * reached.high + own.inflow});
      Interval x = Within(Limits(period), storage.Leeway({least, most}));
      if (directions[period] == Direction::kCharge) x.high = 0;
      if (directions[period] == Direction::kDischarge) x.low = 0;
      AddFlow(period, storage, x);
      const auto [fill, drain] = std::minmax({storage.Drain(x.low), storage.Drain(x.high)});
      reached = Within({least - drain, most - fill}, storage.limits);
      AddLevel(period, Within(Loosened(reached), storage.limits), own.goal);
    }
  }

 private:
  Column Linked(int period, double pool) const {
    return period < linked_ ? Column{.pool = pool, .link = 1} : Column{.pool = pool, .own = 1};
  }

  Interval OwnLimits(int period) const {
    const Offer offer(device_.curves[period]);
    const auto [low, high] = std::minmax({offer.Setpoint(-kInfinity), offer.Setpoint(kInfinity)});
    return {low, high};
  }

  Interval Reach(int period) const {
    const double anchor = Anchor(OwnLimits(period));
    const double reach = scale_.reach / std::abs(device_.curves[period].weight);
    return {anchor - reach, anchor + reach};
  }

  Interval Limits(int period) const { return Within(OwnLimits(period), Reach(period)); }

  void AddConstant(int period, const Column& column, double value) {
    program_.base[period] += column.pool * value;
    program_.right[period] -= (column.own + column.link) * value;
    if (column.link != 0) program_.right[period + 1] += program_.retention * column.link * value;
  }

  // A variable without an interior is a constant.
  void Add(const Variable& variable) {
    const double low = variable.limits.low;
    if (Width(variable.limits) > 1e-13 * std::abs(low)) {
      program_.variables.push_back(variable);
      return;
    }
    AddConstant(variable.period, variable.column, low);
    if (!variable.penalty) program_.constant += variable.slope * low;
  }

  // The part of a quantity that lies in `piece`, measured from the point nearest to `anchor`.
  void AddPiece(Variable variable, Interval piece, double anchor) {
    if (Width(piece) <= 1e-13 * std::abs(piece.low)) return;
    const double origin = Clamp(anchor, piece);
    variable.limits = {piece.low - origin, piece.high - origin};
    Add(variable);
  }

  // x within `limits`, at the cost of the period's curve.
  void AddCurve(int period, const Column& column, Interval limits) {
    const Cost& cost = device_.curves[period].cost;
    const Interval reach = Reach(period);
    const auto over = [&](Interval piece, double slope) {
      return Variable{.period = period,
                      .cut_low = piece.low == reach.low,
                      .cut_high = piece.high == reach.high,
                      .column = column,
                      .limits = piece,
                      .slope = slope};
    };
    const auto* quadratic = std::get_if<Quadratic>(&cost);
    const auto* lines = std::get_if<PiecewiseLinear>(&cost);
    if (quadratic == nullptr && lines == nullptr && Width(limits) > 1e-13 * std::abs(limits.low)) {
      Variable variable = over(limits, 0);
      variable.smooth = &cost;
      Add(variable);
      return;
    }
    double anchor = Anchor(limits);
    // A load that is served costs nothing, and measured from there its cost keeps its digits.
    for (const double end : {limits.low, limits.high}) {
      if (quadratic != nullptr && quadratic->constant != 0 && Value(cost, end) == 0) anchor = end;
    }
    AddConstant(period, column, anchor);
    program_.constant += Value(cost, anchor);
    if (quadratic != nullptr) {
      Variable variable = over(limits, Slope(*quadratic, anchor));
      variable.curvature = 2 * quadratic->quadratic;
      AddPiece(variable, limits, anchor);
    } else if (lines != nullptr) {
      const auto pieces = lines->pieces();
      for (size_t index = 0; index < pieces.size(); ++index) {
        const double end = index + 1 < pieces.size() ? pieces[index + 1].start : kInfinity;
        const Interval piece = Within({pieces[index].start, end}, limits);
        AddPiece(over(piece, pieces[index].slope), piece, anchor);
      }
    }
  }

  // With losses, each direction is a variable. That is convex, but lets both flow at once.
  void AddFlow(int period, const Storage& storage, Interval x) {
    if (storage.drain_below == storage.drain_above) {
      AddCurve(period, {.pool = 1, .own = storage.drain_below}, x);
      return;
    }
    const size_t first = program_.variables.size();
    AddCurve(period, {.pool = 1, .own = storage.drain_below}, {x.low, 0});
    AddCurve(period, {.pool = 1, .own = storage.drain_above}, {0, x.high});
    if (program_.variables.size() == first + 2) program_.opposed.emplace_back(first, first + 1);
  }

  void AddLevel(int period, Interval limits, Interval goal) {
    const Interval met = Within(goal, limits);
    const double anchor = Anchor(met);
    Variable level{.period = period, .column = Linked(period, 0)};
    AddConstant(period, level.column, anchor);
    AddPiece(level, met, anchor);
    level.penalty = true;
    level.slope = -scale_.goal_price;
    AddPiece(level, {limits.low, met.low}, anchor);
    level.slope = scale_.goal_price;
    AddPiece(level, {met.high, limits.high}, anchor);
  }

  const Device& device_;
  int periods_;
  // The last period that has an equation.
  int linked_;
  Scale scale_;
  Program program_;
};

}  // namespace

Program ProgramOf(const Device& device, const Market& market, const Scale& scale,
                  std::span<const Direction> directions) {
  ProgramWriter writer(device, market, scale);
  if (device.coupling == nullptr) {
    writer.WriteIndependent();
  } else if (const auto* ramps = std::get_if<Ramps>(&device.coupling->kind)) {
    writer.WriteRamps(*ramps);
  } else if (const auto* peak = std::get_if<PeakCharge>(&device.coupling->kind)) {
    writer.WritePeak(peak->price / market.period_hours, peak->paid);
  } else {
    writer.WriteStorage(WithoutSliver(*Storage::Of(device, market)), directions);
  }
  return writer.Take();
}

Program ImbalanceProgram(int periods, double reach, double price) {
  Program program{.base = std::vector<double>(periods), .right = std::vector<double>(periods)};
  for (int period = 0; period < periods; ++period) {
    for (const double sign : {1, -1}) {
      program.variables.push_back({.period = period,
                                   .penalty = true,
                                   .cut_high = true,
                                   .column = {.pool = sign},
                                   .limits = {0, reach},
                                   .slope = price});
    }
  }
  return program;
}

}  // namespace evenkeel::math
