#include "solver/devices/kind.h"

#include "solver/devices/device_fields.h"

namespace evenkeel::devices {

absl::Status Kind::Validate(const v1::Agent& /*file*/, int /*periods*/,
                            bool /*may_reach_past*/) const {
  return absl::OkStatus();
}

double Kind::SeriesDefault(std::string_view /*field*/) const { return 0; }

double Kind::Weight(const v1::Agent& /*agent*/) const { return 1; }

bool Kind::IsPlainCurve(const v1::Agent& /*agent*/) const { return false; }

bool Kind::IsRelay() const { return false; }

bool Kind::HasState(const v1::Agent& /*agent*/) const { return false; }

void Kind::CarryForward(const v1::Agent& /*agent*/, const math::Market& /*market*/, double /*x*/,
                        double /*fraction*/, v1::Agent& /*changes*/) const {}

v1::Agent Kind::Merge(const v1::Agent& file, const v1::Agent& changes, int64_t /*elapsed*/,
                      int /*periods*/) const {
  v1::Agent merged = file;
  // Merging two costs field by field could mix their forms.
  if (FindCost(changes) != nullptr) RemoveCost(merged);
  merged.MergeFrom(changes);
  return merged;
}

bool Kind::CountsPeriods() const { return false; }

void Kind::ShiftPeriods(int64_t /*periods*/, v1::Agent& /*changes*/) const {}

bool Kind::EditVoidsChanges(std::string_view /*field*/) const { return false; }

bool Kind::IsMeasurement(const v1::Agent& /*change*/) const { return false; }

bool Kind::RenewsState(const v1::Agent& change) const { return IsMeasurement(change); }

bool Kind::IsSchedulable(std::string_view /*field*/) const { return false; }

absl::Status Kind::CheckPartialSeries(std::string_view /*field*/) const { return absl::OkStatus(); }

absl::Status Kind::TakeUpdate(const Update& /*update*/, const v1::Agent& /*before*/,
                              v1::InputsRecord& /*record*/) const {
  return absl::OkStatus();
}

void Kind::DateMeasurement(const Update& update, const v1::Agent& measured,
                           v1::InputsRecord& record) const {
  if (update.span.from >= update.span.now) {
    record.set_passed(update.span.passed);
    return;
  }
  math::Market one_period = update.market;
  one_period.periods = 1;
  CarryForward(measured, one_period, record.previous_x(), 1 - update.span.passed,
               *record.mutable_changes());
  record.clear_passed();
}

std::optional<std::string> Kind::RepairState(const math::Market& /*market*/,
                                             v1::Agent& /*agent*/) const {
  return std::nullopt;
}

std::optional<std::string> Kind::RepairData(const math::Market& /*market*/,
                                            v1::Agent& /*agent*/) const {
  return std::nullopt;
}

}  // namespace evenkeel::devices
