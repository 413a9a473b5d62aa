#include "agent/device/device_model.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/machine/terms.h"
#include "solver/base/status_macros.h"
#include "solver/devices/kind.h"

namespace evenkeel::agent {

DeviceModel::DeviceModel(v1::Agent file_entry, std::optional<int64_t> start,
                         const runtime::Records& records)
    : file_entry_(std::move(file_entry)), inputs_(file_entry_, start, records) {
  const auto stored = records.find(runtime::kDeviceKey);
  file_entry_stored_ = stored != records.end() && stored->second == file_entry_.SerializeAsString();
}

v1::Series DeviceModel::FallbackToReserve(bool built, const v1::Terms& terms) const {
  if (!built) return FallbackNeed(file_entry_);
  v1::Agent entry = built_from_.agent;
  if (runtime::Rolls(terms) && runtime::IsCapped(terms) && file_entry_.has_fallback()) {
    // The coordinator may lose touch for good, and has to keep enough for any later period.
    const math::Interval range = inputs_.FallbackRange();
    entry.mutable_fallback()->clear_values();
    const double weight = devices::KindOf(entry).Weight(entry);
    entry.mutable_fallback()->add_values(weight < 0 ? range.low : range.high);
  }
  return FallbackNeed(entry);
}

void DeviceModel::TakeWrites(std::vector<runtime::Record>& writes) {
  // The file's entry is stored so that the agent can restart without its file, and so that a
  // restart with another file can tell which updates that overrides.
  if (!std::exchange(file_entry_stored_, true)) {
    writes.push_back({file_entry_.name(), runtime::kDeviceKey, file_entry_.SerializeAsString()});
  }
  inputs_.TakeWrites(writes);
}

absl::StatusOr<QuantisedDevice> DeviceModel::Build(const v1::Terms& terms,
                                                   std::vector<runtime::LogLine>& log) {
  EK_ASSIGN_OR_RETURN(CurrentDevice next, inputs_.Current());
  LogNewProblems(next, log);
  built_from_ = std::move(next);
  return QuantisedDevice::Make(built_from_.agent, terms);
}

void DeviceModel::LogNewProblems(const CurrentDevice& next,
                                 std::vector<runtime::LogLine>& log) const {
  const CurrentDevice& last = built_from_;
  const auto warn = [&](std::string text) {
    log.push_back({runtime::Level::kWarning, file_entry_.name(), std::move(text)});
  };
  if (last.fallback_reason.empty() && !next.fallback_reason.empty())
    warn("at its fallback: " + next.fallback_reason);
  if (last.repairs.empty() && !next.repairs.empty()) warn(next.repairs);
  if (next.fallback_reason.empty() && !last.fallback_reason.empty()) {
    log.push_back({runtime::Level::kInfo, file_entry_.name(), "leaves its fallback"});
  }
  for (const v1::DataEnd& end : next.data_ends) {
    if (std::ranges::count(last.data_ends, end.field(), &v1::DataEnd::field) > 0) continue;
    warn(absl::StrCat(end.field(), " has no data for period ", end.period(),
                      ", so earlier values stand in"));
  }
}

absl::StatusOr<v1::UpdateResponse> DeviceModel::Update(const v1::UpdateRequest& request,
                                                       const v1::Terms& terms, double moment,
                                                       runtime::WallTime wall, double x) {
  const auto fits_terms = [&](const v1::Agent& entry) {
    return QuantisedDevice::Make(entry, terms).status();
  };
  return inputs_.Take(request, {.moment = moment, .wall = wall, .x = x, .check = fits_terms});
}

}  // namespace evenkeel::agent
