// The part of Inputs that takes updates. Each is tried on a copy of the record, which replaces it
// only if the device that results keeps every rule of a scenario.

#include "runtime/machine/updates.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "agent/inputs/entry.h"
#include "agent/inputs/inputs.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/energy_device.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::agent {
namespace {

// How far ahead an update is checked against the data.
constexpr int64_t kMostPeriodsChecked = 50000;

using Fields = std::vector<const google::protobuf::FieldDescriptor*>;

Fields FieldsOfDevice(const v1::Agent& agent) {
  const auto* kind = v1::Agent::GetDescriptor()->FindFieldByNumber(agent.device_case());
  const google::protobuf::Message& device = v1::Agent::GetReflection()->GetMessage(agent, kind);
  Fields fields;
  device.GetReflection()->ListFields(device, &fields);
  return fields;
}

absl::Status CheckAim(const v1::Agent& change, const v1::Agent& own) {
  if (change.name() != own.name()) {
    return FieldError("name", absl::StrCat("is ", Quoted(change.name()), ", which is another"));
  }
  Fields fields;
  v1::Agent::GetReflection()->ListFields(change, &fields);
  for (const auto* field : fields) {
    if (field->name() == "name" || field->number() == own.device_case()) continue;
    return FieldError(field->name(),
                      field->real_containing_oneof() != nullptr
                          ? "is not its device, which is a " + devices::DeviceKind(own)
                          : "can be changed only in the agent's file");
  }
  v1::Agent known = change;
  known.DiscardUnknownFields();
  if (known.ByteSizeLong() != change.ByteSizeLong()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the update has a field that is ", kNotSupported));
  }
  if (change.device_case() == own.device_case() && !FieldsOfDevice(change).empty()) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("the update gives no field of its " + devices::DeviceKind(own));
}

bool IsSessionField(const v1::Agent& change, const std::string& name) {
  return change.has_deferrable() && (name == "energy" || name == "start" || name == "end");
}

// A field that is no series has one value for all time, so it cannot wait for a later period.
absl::Status CheckTiming(const v1::Agent& numbers, const scenario::UpdateSpan& span,
                         bool has_series) {
  const std::string kind = devices::DeviceKind(numbers);
  bool ends = has_series;
  for (const auto* field : FieldsOfDevice(numbers)) {
    const std::string name(field->name());
    ends |= IsSessionField(numbers, name);
    if (IsSessionField(numbers, name) || span.from <= span.now) continue;
    return FieldError(absl::StrCat(kind, ".", name),
                      absl::StrCat("takes effect at once, in period ", span.now,
                                   "; only a series can be set for a later one"));
  }
  if (span.until && !ends) return FieldError("until", "is only for a series or a deadline");
  if (!IsMeasurement(numbers) || span.from >= span.now - 1) return absl::OkStatus();
  return FieldError(kind, absl::StrCat("a measurement of period ", span.from,
                                       " is too old, since it is period ", span.now));
}

bool IsPolynomial(const v1::Cost& cost) {
  return cost.points().empty() && !cost.has_softplus() && !cost.has_log_utility();
}

}  // namespace

absl::StatusOr<v1::UpdateResponse> Inputs::Take(const v1::UpdateRequest& request,
                                                const Occasion& occasion) {
  if (const v1::UpdateResponse* answer = runtime::FindAnswer(record_.log(), request.id()))
    return *answer;
  v1::InputsRecord record = record_;
  const absl::StatusOr<scenario::UpdateSpan> span =
      timetable_.SpanOf(request, first_period(), occasion.moment);
  absl::Status status = runtime::CheckId(request);
  status.Update(CheckAim(request.agent(), file_.rest));
  status.Update(span.status());
  if (status.ok()) status = Apply(request.agent(), *span, occasion, record);
  if (!status.ok()) {
    const std::string label = AgentLabel(file_.rest.name());
    return status.message().substr(0, label.size()) == label ? status : Within(label, status);
  }
  record.set_revision(record.revision() + 1);
  v1::UpdateResponse response;
  response.set_agent(file_.rest.name());
  response.set_revision(record.revision());
  response.set_period(first_period());
  runtime::NoteAnswer(request.id(), response, *record.mutable_log());
  record_ = std::move(record);
  changed_ = true;
  return response;
}

absl::Status Inputs::Apply(const v1::Agent& change, const scenario::UpdateSpan& span,
                           const Occasion& occasion, v1::InputsRecord& record) const {
  Parts parts(change);
  v1::Agent& numbers = parts.rest;
  numbers.clear_name();
  v1::Agent before = Entry(record, 1);
  // The terms of a polynomial change one by one. Any other form replaces the cost.
  const bool polynomial = HasCost(numbers) && IsPolynomial(*CostIn(numbers));
  if (polynomial && (!HasCost(before) || IsPolynomial(*CostIn(before)))) {
    numbers.has_share() ? numbers.mutable_share()->clear_cost()
                        : numbers.mutable_generator()->clear_cost();
  }
  EK_RETURN_IF_ERROR(CheckTiming(numbers, span, !parts.series.empty()));
  if (HasCost(numbers)) {
    if (v1::Cost* replaced = CostIn(*record.mutable_changes())) replaced->Clear();
    for (const char* term : {"quadratic", "linear", "constant"}) {
      record.mutable_patches()->erase(absl::StrCat(devices::DeviceKind(numbers), ".cost.", term));
    }
  }
  record.mutable_changes()->MergeFrom(numbers);
  EK_RETURN_IF_ERROR(ApplySeries(parts, span, record));
  if (numbers.has_deferrable()) {
    const absl::Status session = ApplySession(numbers.deferrable(), span, record);
    if (!session.ok()) return UnderField("deferrable", session);
  }
  const bool measures = IsMeasurement(numbers);
  EK_RETURN_IF_ERROR(Check(record, !measures || FieldsOfDevice(change).size() > 1, occasion));
  if (measures) DateMeasurement(span, occasion, record);
  if (measures || numbers.deferrable().has_energy() || !HasState(before)) {
    const double since = occasion.moment - static_cast<double>(span.from) - span.passed;
    const double age = measures ? std::max(since, 0.0) * timetable_.period_seconds() : 0;
    const int64_t taken = (occasion.wall - runtime::FromSeconds(age)).count();
    record.set_measured_at(std::max(record.measured_at(), taken));
    record.clear_stale();
  }
  return absl::OkStatus();
}

absl::Status Inputs::ApplySeries(const Parts& change, const scenario::UpdateSpan& span,
                                 v1::InputsRecord& record) const {
  for (const auto& [path, series] : change.series) {
    const bool lasts = series.values_size() == 1 && !span.until && span.from <= span.now;
    if (path == "load.shed_price" && !lasts && Data(record, path) == nullptr &&
        !record.patches().contains(path)) {
      return FieldError(path, "the load has none yet, so first give one number for all periods");
    }
    const absl::Status status =
        scenario::LayOver(series, span, timetable_.day(), (*record.mutable_patches())[path]);
    if (!status.ok()) return UnderField(path, status);
  }
  return absl::OkStatus();
}

absl::Status Inputs::ApplySession(const v1::Deferrable& change, const scenario::UpdateSpan& span,
                                  v1::InputsRecord& record) const {
  if (!change.has_energy() && !change.has_start() && !change.has_end()) return absl::OkStatus();
  if (change.has_end() && span.until) return FieldError("end", "cannot stand beside until");
  if (change.start() < 0) return FieldError("start", "must not be negative");
  const v1::Deferrable before = Entry(record_, 1).deferrable();
  const auto from_now = [&](int64_t periods) {
    return static_cast<int>(std::clamp<int64_t>(span.from - span.now + periods, 0, 1 << 30));
  };
  v1::Deferrable& load = *record.mutable_changes()->mutable_deferrable();
  load.set_start(change.has_start() || change.has_energy() ? from_now(change.start())
                                                           : before.start());
  if (change.has_end() || span.until) {
    load.set_end(from_now(span.until ? *span.until - span.from : change.end()));
  } else if (before.end() > load.start() || !change.has_energy()) {
    load.set_end(before.end());
  } else {
    load.set_end((timetable_.rolls() ? load.start() : 0) + market_.periods);
  }
  if (change.has_energy()) {
    load.set_delivered(change.delivered());
    record.set_passed(span.from == span.now ? span.passed : 0);
  }
  return devices::CheckWindow(load, market_.periods, timetable_.rolls());
}

absl::Status Inputs::Check(const v1::InputsRecord& record, bool all_data,
                           const Occasion& occasion) const {
  // What was wrong before is not this update's fault, and must not keep a measurement out.
  const auto no_worse = [&](int periods, bool with_fallback) {
    const auto check = [&](const v1::InputsRecord& of) {
      v1::Agent entry = Entry(of, periods);
      if (!with_fallback) entry.clear_fallback();
      // A unit that trips, or is measured outside its limits, cannot wait for its ramps.
      if (FieldOf(devices::MakeDevice(entry, MarketOver(periods)).status()) == "generator" &&
          entry.generator().has_initial()) {
        MendRamps(MarketOver(periods), entry);
      }
      return devices::MakeDevice(entry, MarketOver(periods)).status();
    };
    absl::Status status = check(record);
    if (status.ok() || !timetable_.rolls()) return status;
    const absl::Status before = check(record_);
    if (!before.ok() && FieldOf(before) == FieldOf(status) && (before == status || !all_data)) {
      return absl::OkStatus();
    }
    if (first_period() == 0 || status.message().find("period ") == std::string::npos) return status;
    return absl::InvalidArgumentError(
        absl::StrCat(status.message(), "; periods count from the current one, ", first_period()));
  };
  // A measurement is a fact, even where the fallback can no longer be followed from it.
  EK_RETURN_IF_ERROR(no_worse(market_.periods, all_data));
  int64_t periods = 0;
  ForEachForecast(record, [&](const std::string& /*path*/, const scenario::Forecast& forecast) {
    periods = std::max(periods, std::min(forecast.End() + 1 - first_period(), kMostPeriodsChecked));
  });
  if (all_data && timetable_.rolls() && periods > market_.periods) {
    EK_RETURN_IF_ERROR(no_worse(static_cast<int>(periods), false));
  }
  v1::Agent entry = Entry(record, market_.periods);
  std::string mended;
  const absl::Status usable = Mend(market_, entry, mended);
  if (usable.ok()) return occasion.check(entry);
  const absl::StatusOr<Edition> present = Current();
  return present.ok() && !present->sidelined.empty() && !record_.stale() ? absl::OkStatus()
                                                                         : usable;
}

void Inputs::DateMeasurement(const scenario::UpdateSpan& span, const Occasion& occasion,
                             v1::InputsRecord& record) const {
  const v1::Agent& changes = record.changes();
  if (changes.has_generator() || changes.has_grid()) return;
  if (span.from < span.now) {
    Carry(record.previous_x(), 1 - span.passed, record);
    record.clear_passed();
  } else if (!changes.has_deferrable()) {
    record.set_passed(span.passed);
  } else if (changes.deferrable().delivered() < Entry(record, 1).deferrable().energy()) {
    // A plan spreads what is left over whole periods. Counted from the middle of one, each
    // measurement would lower the power, and the deadline would be missed.
    record.set_passed(std::min(record.passed(), span.passed));
    const double hours = (span.passed - record.passed()) * market_.period_hours;
    record.mutable_changes()->mutable_deferrable()->set_delivered(
        std::max(changes.deferrable().delivered() + std::min(occasion.x, 0.0) * hours, 0.0));
  }
}

}  // namespace evenkeel::agent
