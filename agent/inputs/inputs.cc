#include "agent/inputs/inputs.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "agent/inputs/entry.h"
#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::agent {
namespace {

// After this many periods at its fallback, a device's state has settled.
constexpr int64_t kMostPeriodsCarried = 2000;

int AsWindowEdge(int64_t period) {
  return static_cast<int>(std::clamp<int64_t>(period, 0, 1 << 30));
}

google::protobuf::Message& DeviceIn(v1::Agent& agent, v1::Agent::DeviceCase kind) {
  const auto* field = v1::Agent::GetDescriptor()->FindFieldByNumber(kind);
  return *v1::Agent::GetReflection()->MutableMessage(&agent, field);
}

// The agent with only that field of its device, as bytes.
std::string FieldAlone(v1::Agent agent, int index) {
  google::protobuf::Message& device = DeviceIn(agent, agent.device_case());
  for (int other = 0; other < device.GetDescriptor()->field_count(); ++other) {
    if (other == index) continue;
    device.GetReflection()->ClearField(&device, device.GetDescriptor()->field(other));
  }
  return device.SerializeAsString();
}

}  // namespace

Inputs::Parts::Parts(v1::Agent agent) : rest(std::move(agent)) {
  scenario::ForEachSeries(
      rest, [&](const std::string& path, v1::Series& one) { series[path].Swap(&one); });
  for (const auto& [path, one] : series) {
    google::protobuf::Message* owner = &rest;
    std::string name = path;
    for (size_t dot = 0; (dot = name.find('.')) != std::string::npos; name.erase(0, dot + 1)) {
      const auto* field = owner->GetDescriptor()->FindFieldByName(name.substr(0, dot));
      owner = owner->GetReflection()->MutableMessage(owner, field);
    }
    owner->GetReflection()->ClearField(owner, owner->GetDescriptor()->FindFieldByName(name));
  }
}

Inputs::Inputs(const v1::Agent& agent, std::optional<int64_t> start,
               const runtime::Records& records)
    : file_(agent) {
  const auto stored = records.find(runtime::kInputsKey);
  const auto device = records.find(runtime::kDeviceKey);
  v1::Agent before;
  const bool resumed = stored != records.end() && device != records.end() &&
                       record_.ParseFromString(stored->second) &&
                       runtime::ValidPeriod(record_.period()) &&
                       before.ParseFromString(device->second);
  if (!resumed) record_.Clear();
  const bool same = resumed && device->second == agent.SerializeAsString();
  // An agent that starts from its store alone is told no start.
  if (same && !start) return;
  const bool moved = start != (record_.has_start() ? std::optional(record_.start()) : std::nullopt);
  record_.clear_start();
  if (start) record_.set_start(*start);
  if (same && !moved) return;
  changed_ = stored != records.end() || start.has_value();
  if (resumed) DropOutdated(Parts(before), moved);
}

void Inputs::DropOutdated(const Parts& before, bool moved) {
  record_.set_revision(record_.revision() + 1);
  const v1::Agent::DeviceCase kind = file_.rest.device_case();
  if (kind != before.rest.device_case() || kind == v1::Agent::DEVICE_NOT_SET) {
    record_.clear_changes();
    record_.clear_patches();
    return;
  }
  google::protobuf::Message& changes = DeviceIn(*record_.mutable_changes(), kind);
  std::set<std::string> differ;
  for (int index = 0; index < changes.GetDescriptor()->field_count(); ++index) {
    if (FieldAlone(before.rest, index) == FieldAlone(file_.rest, index)) continue;
    const auto* field = changes.GetDescriptor()->field(index);
    changes.GetReflection()->ClearField(&changes, field);
    differ.emplace(field->name());
  }
  // A session is one thing.
  if (kind == v1::Agent::kDeferrable && (moved || differ.size() > differ.count("max_power"))) {
    changes.Clear();
  }
  const auto data = [](const Parts& parts, const std::string& path) {
    return parts.series.contains(path) ? parts.series.at(path).SerializeAsString() : "";
  };
  auto& patches = *record_.mutable_patches();
  for (auto patch = patches.begin(); patch != patches.end();) {
    const std::string& path = patch->first;
    const bool outdated = data(before, path) != data(file_, path) ||
                          (differ.contains("cost") && path.find(".cost.") != std::string::npos);
    patch = outdated ? patches.erase(patch) : std::next(patch);
  }
}

void Inputs::Seat(const v1::Terms& terms, int64_t first_period, runtime::WallTime wall) {
  market_ = runtime::MarketOf(terms);
  timetable_ = scenario::Timetable(terms);
  origin_ =
      timetable_.PeriodAt(record_.has_start() ? std::optional(record_.start()) : std::nullopt);
  if (record_.has_calendar() &&
      (!timetable_.rolls() || record_.calendar() != terms.calendar().start())) {
    // Its periods are another cluster's.
    record_.clear_calendar();
    record_.clear_period();
    record_.clear_patches();
    if (record_.changes().has_deferrable()) record_.clear_changes();
    changed_ = true;
  }
  if (timetable_.rolls() && !record_.has_calendar()) {
    record_.set_calendar(terms.calendar().start());
    Step(first_period);
  }
  const bool unmeasured = !record_.has_measured_at() || record_.measured_at() > wall.count();
  if (file_.rest.has_stale_after() && unmeasured) {
    record_.set_measured_at(wall.count());
    changed_ = true;
  }
}

const v1::Series* Inputs::Data(const v1::InputsRecord& record, const std::string& path) const {
  const auto found = file_.series.find(path);
  const bool replaced = HasCost(record.changes()) && path.find(".cost.") != std::string::npos;
  return found == file_.series.end() || found->second.values().empty() || replaced ? nullptr
                                                                                   : &found->second;
}

void Inputs::ForEachForecast(
    const v1::InputsRecord& record,
    const std::function<void(const std::string&, const scenario::Forecast&)>& visit) const {
  std::map<std::string, const v1::SeriesPatch*> patches;
  for (const auto& [path, series] : file_.series) {
    if (Data(record, path) != nullptr) patches[path] = &v1::SeriesPatch::default_instance();
  }
  for (const auto& [path, patch] : record.patches()) patches[path] = &patch;
  for (const auto& [path, patch] : patches) {
    const v1::Series* data = Data(record, path);
    visit(path, scenario::Forecast(data != nullptr ? *data : SeriesLeftOut(path),
                                   origin_.value_or(0), *patch, timetable_.day()));
  }
}

v1::Agent Inputs::Entry(const v1::InputsRecord& record, int periods) const {
  v1::Agent entry = file_.rest;
  if (entry.has_deferrable()) {
    v1::Deferrable& load = *entry.mutable_deferrable();
    const int64_t since = record.period() - origin_.value_or(0);
    load.set_end(AsWindowEdge((load.has_end() ? load.end() : market_.periods) - since));
    load.set_start(AsWindowEdge(load.start() - since));
  }
  if (HasCost(record.changes()) && HasCost(entry)) CostIn(entry)->Clear();
  entry.MergeFrom(record.changes());
  if (entry.has_battery() && !entry.battery().has_final()) {
    // The goal must not follow the charge, or each horizon could end a little lower.
    v1::Battery& battery = *entry.mutable_battery();
    battery.set_final(std::min(file_.rest.battery().initial(),
                               battery.has_capacity() ? battery.capacity() : math::kInfinity));
  }
  ForEachForecast(record, [&](const std::string& path, const scenario::Forecast& forecast) {
    std::vector<double> values = forecast.Window(record.period(), periods);
    if (std::ranges::count(values, values.front()) == periods) values.resize(1);
    if (v1::Series* series = scenario::SeriesAt(entry, path)) {
      series->mutable_values()->Assign(values.begin(), values.end());
    }
  });
  return entry;
}

math::Market Inputs::MarketOver(int periods) const {
  math::Market market = market_;
  market.periods = periods;
  return market;
}

absl::StatusOr<Edition> Inputs::Current() const {
  const std::string label = AgentLabel(file_.rest.name());
  absl::Status fits = origin_.status();
  for (const auto& [path, series] : file_.series) {
    fits.Update(devices::CheckLength(series, market_.periods, path));
  }
  if (!fits.ok()) return Within(label, fits);
  Edition edition{.agent = Entry(record_, market_.periods)};
  if (timetable_.rolls()) {
    ForEachForecast(record_, [&](const std::string& path, const scenario::Forecast& forecast) {
      if (const auto missing = forecast.FirstMissing(first_period(), market_.periods)) {
        edition.data_ends.emplace_back().set_field(path);
        edition.data_ends.back().set_period(*missing);
      }
    });
    if (const absl::Status status = Mend(market_, edition.agent, edition.mended); !status.ok()) {
      edition.sidelined = absl::StrCat("its data admit no plan from period ", first_period(), ": ",
                                       absl::StripPrefix(status.message(), label + ": "));
    }
  }
  if (record_.stale() && file_.rest.has_stale_after()) {
    edition.sidelined = absl::StrCat("its last measurement is older than ",
                                     NumberText(file_.rest.stale_after()), " seconds");
  }
  if (!edition.sidelined.empty()) PinToFallback(edition.agent);
  return edition;
}

math::Interval Inputs::FallbackRange() const {
  const v1::Series* data = Data(record_, "fallback");
  math::Interval range = {0, 0};
  if (data == nullptr) return range;
  for (const auto* part : {&data->values(), &data->later()}) {
    for (const double x : *part) range = {std::min(range.low, x), std::max(range.high, x)};
  }
  return range;
}

void Inputs::Carry(double x, double share, v1::InputsRecord& record) const {
  SetStateAfter(Entry(record, 1), MarketOver(1), x, share, *record.mutable_changes());
}

void Inputs::Step(int64_t periods) {
  record_.set_period(record_.period() + periods);
  record_.clear_passed();
  changed_ = true;
  if (!record_.changes().has_deferrable()) return;
  v1::Deferrable& load = *record_.mutable_changes()->mutable_deferrable();
  if (load.has_start()) load.set_start(AsWindowEdge(load.start() - periods));
  if (load.has_end()) load.set_end(AsWindowEdge(load.end() - periods));
}

void Inputs::MoveTo(int64_t first_period, std::span<const double> x, bool then_fallback) {
  const int64_t periods = first_period - record_.period();
  if (periods <= 0) return;
  const int64_t carried = std::min(periods, std::ssize(x) + kMostPeriodsCarried);
  for (int64_t index = 0; index < carried; ++index) {
    double followed = index < std::ssize(x) ? x[index] : 0;
    if (index >= std::ssize(x) && then_fallback)
      followed = devices::At(Entry(record_, 1).fallback(), 0, 0);
    Carry(followed, 1 - record_.passed(), record_);
    record_.set_previous_x(followed);
    Step(1);
  }
  Step(periods - carried);
  for (auto& [path, patch] : *record_.mutable_patches()) {
    scenario::DropPast(first_period, timetable_.day(), patch);
  }
}

std::optional<runtime::WallTime> Inputs::StaleAt() const {
  if (!file_.rest.has_stale_after() || record_.stale()) return std::nullopt;
  constexpr double kMostSeconds = 1e10;
  return runtime::WallTime(record_.measured_at()) +
         runtime::FromSeconds(
             std::min(file_.rest.stale_after() / timetable_.speed(), kMostSeconds));
}

void Inputs::GoStale() {
  record_.set_stale(true);
  record_.set_revision(record_.revision() + 1);
  changed_ = true;
}

void Inputs::TakeWrites(std::vector<runtime::Record>& writes) {
  if (!std::exchange(changed_, false)) return;
  writes.push_back({file_.rest.name(), runtime::kInputsKey, record_.SerializeAsString()});
}

}  // namespace evenkeel::agent
