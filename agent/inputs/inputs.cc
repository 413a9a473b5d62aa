#include "agent/inputs/inputs.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "agent/inputs/restore.h"
#include "runtime/machine/updates.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"
#include "solver/devices/kind.h"
#include "solver/devices/series.h"
#include "solver/scenario/forecast.h"

namespace evenkeel::agent {
namespace {

// After this many periods at its fallback a device's state has settled, so a longer absence is not
// followed period by period.
constexpr int64_t kMostPeriodsCarried = 2000;

}  // namespace

Inputs::Inputs(const v1::Agent& agent, std::optional<int64_t> start,
               const runtime::Records& records)
    : builder_(agent) {
  RestoredInputs restored = RestoreInputs(agent, start, records);
  record_ = std::move(restored.record);
  unsaved_ = restored.unsaved;
}

void Inputs::SetTerms(const v1::Terms& terms, int64_t first_period, runtime::WallTime wall) {
  builder_.SetTerms(terms, record_.has_start() ? std::optional(record_.start()) : std::nullopt);
  has_terms_ = true;
  if (record_.has_calendar() &&
      (!timetable().rolls() || record_.calendar() != terms.calendar().start())) {
    // The record counts periods in another cluster's calendar, so all that refers to them is void.
    record_.clear_calendar();
    record_.clear_period();
    record_.clear_patches();
    if (devices::KindOf(record_.changes()).CountsPeriods()) record_.clear_changes();
    unsaved_ = true;
  }
  if (timetable().rolls() && !record_.has_calendar()) {
    record_.set_calendar(terms.calendar().start());
    AdvancePeriod(first_period);
  }
  // The wait of `stale_after` begins now if there is no measurement yet, or if the last one seems
  // to lie in the future because the wall clock was set back.
  const bool unmeasured = !record_.has_measured_at() || record_.measured_at() > wall.count();
  if (builder_.file().has_stale_after() && unmeasured) {
    record_.set_measured_at(wall.count());
    unsaved_ = true;
  }
}

absl::StatusOr<CurrentDevice> Inputs::Current() const {
  EK_CHECK(has_terms_);
  return builder_.BuildUsable(record_);
}

math::Interval Inputs::FallbackRange() const {
  const v1::Series* data = builder_.FileSeries(record_, "fallback");
  math::Interval range = {0, 0};
  if (data == nullptr) return range;
  for (const auto* part : {&data->values(), &data->later()}) {
    for (const double x : *part) range = {std::min(range.low, x), std::max(range.high, x)};
  }
  return range;
}

void Inputs::AdvancePeriod(int64_t periods) {
  record_.set_period(record_.period() + periods);
  record_.clear_passed();
  unsaved_ = true;
  if (record_.has_changes()) {
    devices::KindOf(record_.changes()).ShiftPeriods(periods, *record_.mutable_changes());
  }
}

void Inputs::MoveTo(int64_t first_period, std::span<const double> x, bool then_fallback) {
  EK_CHECK(has_terms_);
  const int64_t periods = first_period - record_.period();
  if (periods <= 0) return;
  const int64_t carried = std::min(periods, std::ssize(x) + kMostPeriodsCarried);
  for (int64_t index = 0; index < carried; ++index) {
    const v1::Agent agent = builder_.Build(record_, 1);
    const double unplanned = then_fallback ? devices::At(agent.fallback(), 0, 0) : 0;
    const double followed = index < std::ssize(x) ? x[index] : unplanned;
    devices::KindOf(agent).CarryForward(agent, builder_.MarketOver(1), followed,
                                        1 - record_.passed(), *record_.mutable_changes());
    record_.set_previous_x(followed);
    AdvancePeriod(1);
  }
  AdvancePeriod(periods - carried);
  EK_CHECK(record_.period() == first_period);
  for (auto& [path, patch] : *record_.mutable_patches()) {
    scenario::DropPast(first_period, timetable().day(), patch);
  }
}

std::optional<runtime::WallTime> Inputs::StaleAt() const {
  if (!builder_.file().has_stale_after() || record_.stale()) return std::nullopt;
  // A slow replay must not overflow the clock.
  constexpr double kMostSeconds = 1e10;
  return runtime::WallTime(record_.measured_at()) +
         runtime::FromSeconds(
             std::min(builder_.file().stale_after() / timetable().speed(), kMostSeconds));
}

void Inputs::GoStale() {
  record_.set_stale(true);
  record_.set_revision(record_.revision() + 1);
  unsaved_ = true;
}

absl::StatusOr<v1::UpdateResponse> Inputs::Take(const v1::UpdateRequest& request,
                                                const UpdateContext& context) {
  EK_CHECK(has_terms_);
  if (const v1::UpdateResponse* answer = runtime::FindAnswer(record_.log(), request.id())) {
    return *answer;
  }
  EK_ASSIGN_OR_RETURN(v1::InputsRecord updated, ApplyUpdate(builder_, record_, request, context));
  // A kind is handed the whole record, but must not move the horizon or turn into another kind.
  EK_CHECK(updated.period() == record_.period() && updated.revision() == record_.revision());
  EK_CHECK(updated.changes().device_case() == builder_.file().device_case());
  record_ = std::move(updated);
  record_.set_revision(record_.revision() + 1);
  unsaved_ = true;
  v1::UpdateResponse response;
  response.set_agent(builder_.file().name());
  response.set_revision(revision());
  response.set_period(first_period());
  runtime::NoteAnswer(request.id(), response, *record_.mutable_log());
  return response;
}

void Inputs::TakeWrites(std::vector<runtime::Record>& writes) {
  if (!std::exchange(unsaved_, false)) return;
  writes.push_back({builder_.file().name(), runtime::kInputsKey, record_.SerializeAsString()});
}

}  // namespace evenkeel::agent
