#include "agent/inputs/apply_update.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "agent/inputs/check_update.h"
#include "agent/inputs/split_agent.h"
#include "runtime/machine/updates.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/kind.h"
#include "solver/scenario/forecast.h"

namespace evenkeel::agent {
namespace {

// Checks that the update names this agent, and gives fields of its own device and nothing else.
absl::Status CheckTarget(const v1::Agent& change, const v1::Agent& own) {
  if (change.name() != own.name()) {
    return FieldError("name", absl::StrCat("is ", Quoted(change.name()), ", which is another"));
  }
  for (const auto* field : devices::GivenFields(change)) {
    if (field->name() == "name" || field->number() == own.device_case()) continue;
    return FieldError(field->name(), field->real_containing_oneof() != nullptr
                                         ? "is not its device, which is a " + devices::KindName(own)
                                         : "can be changed only in the agent's file");
  }
  v1::Agent known = change;
  known.DiscardUnknownFields();
  if (known.ByteSizeLong() != change.ByteSizeLong()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the update has a field that is ", kNotSupported));
  }
  if (change.device_case() == own.device_case() &&
      !devices::GivenFields(devices::DeviceOf(change)).empty()) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("the update gives no field of its " + devices::KindName(own));
}

// Checks the update's periods against its numbers. A number has one value for all time, so it can
// neither wait for a later period nor end, unless the kind schedules it.
absl::Status CheckTiming(const v1::Agent& numbers, const scenario::UpdateSpan& span,
                         bool has_series) {
  const devices::Kind& kind = devices::KindOf(numbers);
  const std::string kind_name = devices::KindName(numbers);
  bool can_end = has_series;
  for (const auto* field : devices::GivenFields(devices::DeviceOf(numbers))) {
    const bool schedulable = kind.IsSchedulable(field->name());
    can_end |= schedulable;
    if (schedulable || span.from <= span.now) continue;
    return FieldError(absl::StrCat(kind_name, ".", field->name()),
                      absl::StrCat("takes effect at once, in period ", span.now,
                                   "; only a series can be set for a later one"));
  }
  if (span.until && !can_end) return FieldError("until", "is only for a series or a deadline");
  if (!kind.IsMeasurement(numbers) || span.from >= span.now - 1) return absl::OkStatus();
  return FieldError(kind_name, absl::StrCat("a measurement of period ", span.from,
                                            " is too old, since it is period ", span.now));
}

// Whether the device's cost is a polynomial. A cost that is left out is the polynomial 0.
bool HasPolynomialCost(const v1::Agent& agent) {
  const v1::Cost* cost = devices::FindCost(agent);
  return cost == nullptr ||
         (cost->points().empty() && !cost->has_softplus() && !cost->has_log_utility());
}

// Merges the update's numbers into the record. A cost among them replaces the whole cost so far.
void MergeNumbers(const v1::Agent& numbers, v1::InputsRecord& record) {
  if (devices::FindCost(numbers) != nullptr) {
    devices::RemoveCost(*record.mutable_changes());
    for (const char* term : {"quadratic", "linear", "constant"}) {
      record.mutable_patches()->erase(absl::StrCat(devices::KindName(numbers), ".cost.", term));
    }
  }
  record.mutable_changes()->MergeFrom(numbers);
}

// Lays the update's series over the record's patches.
absl::Status PatchSeries(const DeviceBuilder& builder, const SplitAgent& change,
                         const scenario::UpdateSpan& span, v1::InputsRecord& record) {
  for (const auto& [path, series] : change.series) {
    const bool for_all_time = series.values_size() == 1 && !span.until && span.from <= span.now;
    const bool is_new =
        builder.FileSeries(record, path) == nullptr && !record.patches().contains(path);
    absl::Status status;
    if (is_new && !for_all_time) {
      status = devices::KindOf(change.numbers).CheckPartialSeries(devices::BelowDevice(path));
    }
    if (status.ok()) {
      status = scenario::LayOver(series, span, builder.timetable().day(),
                                 (*record.mutable_patches())[path]);
    }
    if (!status.ok()) return UnderField(path, status);
  }
  return absl::OkStatus();
}

// Notes that the device was heard of `age` seconds ago, which restarts the wait of `stale_after`.
void MarkFresh(runtime::WallTime wall, double age, v1::InputsRecord& record) {
  const int64_t taken = (wall - runtime::FromSeconds(age)).count();
  record.set_measured_at(std::max(record.measured_at(), taken));
  record.clear_stale();
}

// As ApplyUpdate, but the error may not name the agent yet.
absl::StatusOr<v1::InputsRecord> TryUpdate(const DeviceBuilder& builder,
                                           const v1::InputsRecord& stored,
                                           const v1::UpdateRequest& request,
                                           const UpdateContext& context) {
  const scenario::Timetable& timetable = builder.timetable();
  EK_RETURN_IF_ERROR(runtime::CheckId(request));
  EK_RETURN_IF_ERROR(CheckTarget(request.agent(), builder.file()));
  EK_ASSIGN_OR_RETURN(const scenario::UpdateSpan span,
                      timetable.SpanOf(request, stored.period(), context.moment));

  const devices::Kind& kind = devices::KindOf(builder.file());
  const v1::Agent before = builder.Build(stored, 1);
  SplitAgent change(request.agent());
  v1::Agent& numbers = change.numbers;
  numbers.clear_name();
  // The terms of a polynomial are series, and change one by one. Only where the form of the cost
  // changes, or is not a polynomial, does the update replace it.
  if (HasPolynomialCost(numbers) && HasPolynomialCost(before)) devices::RemoveCost(numbers);
  EK_RETURN_IF_ERROR(CheckTiming(numbers, span, !change.series.empty()));

  v1::InputsRecord record = stored;
  MergeNumbers(numbers, record);
  EK_RETURN_IF_ERROR(PatchSeries(builder, change, span, record));
  const devices::Update update{.change = numbers,
                               .span = span,
                               .market = builder.market(),
                               .rolls = timetable.rolls(),
                               .setpoint = context.x};
  if (const absl::Status taken = kind.TakeUpdate(update, before, record); !taken.ok()) {
    return UnderField(devices::KindName(numbers), taken);
  }

  const bool measures = kind.IsMeasurement(numbers);
  const bool only_measures =
      measures && devices::GivenFields(devices::DeviceOf(request.agent())).size() == 1;
  EK_RETURN_IF_ERROR(CheckUpdatedDevice(builder, stored, record, only_measures, context.check));

  if (measures) kind.DateMeasurement(update, builder.Build(record, 1), record);
  if (kind.RenewsState(numbers) || !kind.HasState(before)) {
    const double periods_ago = context.moment - static_cast<double>(span.from) - span.passed;
    MarkFresh(context.wall, measures ? std::max(periods_ago, 0.0) * timetable.period_seconds() : 0,
              record);
  }
  return record;
}

}  // namespace

absl::StatusOr<v1::InputsRecord> ApplyUpdate(const DeviceBuilder& builder,
                                             const v1::InputsRecord& record,
                                             const v1::UpdateRequest& request,
                                             const UpdateContext& context) {
  absl::StatusOr<v1::InputsRecord> updated = TryUpdate(builder, record, request, context);
  const std::string label = AgentLabel(builder.file().name());
  if (updated.ok() || updated.status().message().substr(0, label.size()) == label) return updated;
  return Within(label, updated.status());
}

}  // namespace evenkeel::agent
