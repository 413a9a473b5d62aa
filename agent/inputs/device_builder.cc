#include "agent/inputs/device_builder.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "runtime/machine/terms.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/kind.h"
#include "solver/devices/repair.h"
#include "solver/devices/series.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::agent {

void DeviceBuilder::SetTerms(const v1::Terms& terms, std::optional<int64_t> start) {
  market_ = runtime::MarketOf(terms);
  timetable_ = scenario::Timetable(terms);
  origin_ = timetable_.PeriodAt(start);
}

math::Market DeviceBuilder::MarketOver(int periods) const {
  math::Market market = market_;
  market.periods = periods;
  return market;
}

const v1::Series* DeviceBuilder::FileSeries(const v1::InputsRecord& record,
                                            const std::string& path) const {
  const auto found = file_.series.find(path);
  if (found == file_.series.end() || found->second.values().empty()) return nullptr;
  const bool replaced = devices::IsCostTerm(path) && devices::FindCost(record.changes()) != nullptr;
  return replaced ? nullptr : &found->second;
}

void DeviceBuilder::ForEachForecast(
    const v1::InputsRecord& record,
    const std::function<void(const std::string&, const scenario::Forecast&)>& visit) const {
  std::map<std::string, const v1::SeriesPatch*> patches;
  for (const auto& [path, series] : file_.series) {
    if (FileSeries(record, path) != nullptr) patches[path] = &v1::SeriesPatch::default_instance();
  }
  for (const auto& [path, patch] : record.patches()) patches[path] = &patch;
  for (const auto& [path, patch] : patches) {
    const v1::Series* data = FileSeries(record, path);
    v1::Series left_out;
    if (data == nullptr) {
      left_out.add_values(devices::KindOf(file()).SeriesDefault(devices::BelowDevice(path)));
      data = &left_out;
    }
    visit(path, scenario::Forecast(*data, origin_.value_or(0), *patch, timetable_.day()));
  }
}

v1::Agent DeviceBuilder::Build(const v1::InputsRecord& record, int periods) const {
  const int64_t elapsed = record.period() - origin_.value_or(0);
  v1::Agent agent =
      devices::KindOf(file()).Merge(file(), record.changes(), elapsed, market_.periods);
  ForEachForecast(record, [&](const std::string& path, const scenario::Forecast& forecast) {
    std::vector<double> values = forecast.Window(record.period(), periods);
    if (std::ranges::count(values, values.front()) == periods) values.resize(1);
    if (v1::Series* series = scenario::SeriesAt(agent, path)) {
      series->mutable_values()->Assign(values.begin(), values.end());
    }
  });
  return agent;
}

absl::StatusOr<CurrentDevice> DeviceBuilder::BuildUsable(const v1::InputsRecord& record) const {
  const std::string label = AgentLabel(file().name());
  absl::Status fits = origin_.status();
  for (const auto& [path, series] : file_.series) {
    fits.Update(devices::CheckLength(series, market_.periods, path));
  }
  if (!fits.ok()) return Within(label, fits);
  CurrentDevice current{.agent = Build(record, market_.periods)};
  if (timetable_.rolls()) {
    ForEachForecast(record, [&](const std::string& path, const scenario::Forecast& forecast) {
      if (const auto missing = forecast.FirstMissing(record.period(), market_.periods)) {
        current.data_ends.emplace_back().set_field(path);
        current.data_ends.back().set_period(*missing);
      }
    });
    if (const absl::Status status = devices::Repair(market_, current.agent, current.repairs);
        !status.ok()) {
      current.fallback_reason =
          absl::StrCat("its data admit no plan from period ", record.period(), ": ",
                       absl::StripPrefix(status.message(), label + ": "));
    }
  }
  if (record.stale() && file().has_stale_after()) {
    current.fallback_reason = absl::StrCat("its last measurement is older than ",
                                           NumberText(file().stale_after()), " seconds");
  }
  if (!current.fallback_reason.empty()) devices::PinToFallback(current.agent);
  return current;
}

}  // namespace evenkeel::agent
