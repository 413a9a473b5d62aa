// A load that can wait, such as a car. It has one session at a time: an `energy` to draw within the
// window of periods from `start` up to `end`. Its state is `delivered`, the part drawn so far.

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "solver/allocation/energy_devices.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

// A period number as the message's int32 can hold it. An edge in the past becomes 0.
int AsWindowEdge(int64_t period) {
  return static_cast<int>(std::clamp<int64_t>(period, 0, 1 << 30));
}

// The rule for a window as a file or an update gives it.
absl::Status CheckWindow(const v1::Deferrable& given, int periods, bool may_reach_past) {
  const int end = given.has_end() ? given.end() : periods;
  if (may_reach_past) {
    if (given.start() < 0) return BrokenRule("start", given.start(), kUpperLimit.rule);
    if (end > given.start()) return absl::OkStatus();
    return BrokenRule("end", end, absl::StrCat("be above start, ", given.start()));
  }
  if (given.start() < 0 || given.start() >= periods) {
    return BrokenRule("start", given.start(), absl::StrCat("be a period, from 0 to ", periods - 1));
  }
  if (end > given.start() && end <= periods) return absl::OkStatus();
  return BrokenRule(
      "end", end,
      absl::StrCat("be above start, ", given.start(), ", and at most periods, ", periods));
}

class Deferrable final : public Kind {
 public:
  // Takes any window, since time moves it, and plans for the part that lies in the horizon.
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Deferrable& given = agent.deferrable();
    // A session counts as complete at this share of its energy, since the rest is rounding.
    constexpr double kDrawn = 1 - 1e-7;
    FieldReader fields(given, market.periods);
    math::Deferrable load = {.energy = fields.Number("energy", kNotNegative, kRequired),
                             .start = std::max(given.start(), 0),
                             .end = given.has_end() ? given.end() : market.periods,
                             .max_power = fields.Number("max_power", kUpperLimit, math::kInfinity),
                             .delivered = fields.Number("delivered", kNotNegative, 0)};
    EK_RETURN_IF_ERROR(fields.status());
    if (load.start >= std::min(load.end, market.periods) ||
        load.delivered >= kDrawn * load.energy) {
      return math::DeferrableDevice({.end = market.periods, .max_power = 0}, market.periods);
    }
    if (const double beyond = load.end - market.periods; beyond > 0) {
      // The periods after the horizon are left an even share of the energy, as far as `max_power`
      // lets them take it.
      const double share = (load.energy - load.delivered) / (load.end - load.start);
      load.energy -= beyond * std::min(share, load.max_power * market.period_hours);
      load.end = market.periods;
    }
    return math::DeferrableDevice(load, market.periods);
  }

  absl::Status Validate(const v1::Agent& file, int periods, bool may_reach_past) const override {
    return CheckWindow(file.deferrable(), periods, may_reach_past);
  }

  bool HasState(const v1::Agent& /*agent*/) const override { return true; }

  void CarryForward(const v1::Agent& agent, const math::Market& market, double x, double fraction,
                    v1::Agent& changes) const override {
    const double drawn = std::max(-x, 0.0) * fraction * market.period_hours;
    changes.mutable_deferrable()->set_delivered(agent.deferrable().delivered() + drawn);
  }

  // The file's window stays at its time while the horizon moves.
  v1::Agent Merge(const v1::Agent& file, const v1::Agent& changes, int64_t elapsed,
                  int periods) const override {
    v1::Agent shifted = file;
    v1::Deferrable& load = *shifted.mutable_deferrable();
    load.set_end(AsWindowEdge((load.has_end() ? load.end() : periods) - elapsed));
    load.set_start(AsWindowEdge(load.start() - elapsed));
    return Kind::Merge(shifted, changes, elapsed, periods);
  }

  bool CountsPeriods() const override { return true; }

  void ShiftPeriods(int64_t periods, v1::Agent& changes) const override {
    v1::Deferrable& load = *changes.mutable_deferrable();
    if (load.has_start()) load.set_start(AsWindowEdge(load.start() - periods));
    if (load.has_end()) load.set_end(AsWindowEdge(load.end() - periods));
  }

  // The other fields together describe a session, so an edit of one of them begins a new session.
  bool EditVoidsChanges(std::string_view field) const override { return field != "max_power"; }

  bool IsMeasurement(const v1::Agent& change) const override {
    return change.deferrable().has_delivered();
  }

  // A new session starts with nothing delivered, which is as good as a measurement.
  bool RenewsState(const v1::Agent& change) const override {
    return IsMeasurement(change) || change.deferrable().has_energy();
  }

  bool IsSchedulable(std::string_view field) const override {
    return field == "energy" || field == "start" || field == "end";
  }

  // `energy` begins a new session, while `start` or `end` alone moves the window of the present
  // one. The update counts periods from its own first one, and `changes` from the current one.
  absl::Status TakeUpdate(const Update& update, const v1::Agent& before,
                          v1::InputsRecord& record) const override {
    const v1::Deferrable& change = update.change.deferrable();
    const scenario::UpdateSpan& span = update.span;
    if (!change.has_energy() && !change.has_start() && !change.has_end()) return absl::OkStatus();
    if (change.has_end() && span.until) return FieldError("end", "cannot stand beside until");
    if (change.start() < 0) return FieldError("start", "must not be negative");
    const auto from_now = [&](int64_t periods) {
      return AsWindowEdge(span.from - span.now + periods);
    };
    const v1::Deferrable& present = before.deferrable();
    v1::Deferrable& load = *record.mutable_changes()->mutable_deferrable();
    load.set_start(change.has_start() || change.has_energy() ? from_now(change.start())
                                                             : present.start());
    if (change.has_end() || span.until) {
      load.set_end(from_now(span.until ? *span.until - span.from : change.end()));
    } else if (present.end() > load.start() || !change.has_energy()) {
      load.set_end(present.end());
    } else {
      // The old deadline is of no use to the new session, which gets one horizon.
      load.set_end((update.rolls ? load.start() : 0) + update.market.periods);
    }
    if (change.has_energy()) {
      load.set_delivered(change.delivered());
      record.set_passed(span.from == span.now ? span.passed : 0);
    }
    return CheckWindow(load, update.market.periods, update.rolls);
  }

  // A plan spreads the remaining energy over whole periods. If that were counted from the middle of
  // a period, each measurement would lower the power, and the deadline would be missed. So
  // `delivered` is reckoned back to the beginning of the period, or of the session if that is
  // later.
  void DateMeasurement(const Update& update, const v1::Agent& measured,
                       v1::InputsRecord& record) const override {
    const scenario::UpdateSpan& span = update.span;
    if (span.from < span.now) {
      Kind::DateMeasurement(update, measured, record);
      return;
    }
    const double delivered = measured.deferrable().delivered();
    if (delivered < measured.deferrable().energy()) {
      record.set_passed(std::min(record.passed(), span.passed));
      const double hours = (span.passed - record.passed()) * update.market.period_hours;
      record.mutable_changes()->mutable_deferrable()->set_delivered(
          std::max(delivered + std::min(update.setpoint, 0.0) * hours, 0.0));
    }
  }
};

}  // namespace

const Kind& DeferrableKind() {
  static const Deferrable kind;
  return kind;
}

}  // namespace evenkeel::devices
