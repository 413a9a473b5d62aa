#include "agent/inputs/restore.h"

#include <iterator>
#include <string>

#include "agent/inputs/split_agent.h"
#include "runtime/machine/horizon.h"
#include "solver/devices/device_fields.h"
#include "solver/devices/kind.h"

namespace evenkeel::agent {
namespace {

// One field of the agent's device as bytes, so that fields of any type can be compared.
std::string FieldBytes(v1::Agent agent, int index) {
  google::protobuf::Message& device = devices::MutableDevice(agent, agent.device_case());
  for (int other = 0; other < device.GetDescriptor()->field_count(); ++other) {
    if (other == index) continue;
    device.GetReflection()->ClearField(&device, device.GetDescriptor()->field(other));
  }
  return device.SerializeAsString();
}

std::string SeriesBytes(const SplitAgent& agent, const std::string& path) {
  return agent.series.contains(path) ? agent.series.at(path).SerializeAsString() : "";
}

// Drops what updates and time have made of the fields that differ between the two files.
void DropOutdated(const SplitAgent& before, const SplitAgent& file, bool start_moved,
                  v1::InputsRecord& record) {
  const v1::Agent::DeviceCase device_case = file.numbers.device_case();
  if (device_case != before.numbers.device_case() || device_case == v1::Agent::DEVICE_NOT_SET) {
    record.clear_changes();
    record.clear_patches();
    return;
  }
  const devices::Kind& kind = devices::KindOf(file.numbers);
  google::protobuf::Message& changes =
      devices::MutableDevice(*record.mutable_changes(), device_case);
  bool all_void = start_moved && kind.CountsPeriods();
  bool cost_edited = false;
  for (int index = 0; index < changes.GetDescriptor()->field_count(); ++index) {
    if (FieldBytes(before.numbers, index) == FieldBytes(file.numbers, index)) continue;
    const auto* field = changes.GetDescriptor()->field(index);
    changes.GetReflection()->ClearField(&changes, field);
    all_void |= kind.EditVoidsChanges(field->name());
    cost_edited |= field->name() == "cost";
  }
  if (all_void) changes.Clear();
  auto& patches = *record.mutable_patches();
  for (auto patch = patches.begin(); patch != patches.end();) {
    const std::string& path = patch->first;
    const bool outdated = SeriesBytes(before, path) != SeriesBytes(file, path) ||
                          (cost_edited && devices::IsCostTerm(path));
    patch = outdated ? patches.erase(patch) : std::next(patch);
  }
}

}  // namespace

RestoredInputs RestoreInputs(const v1::Agent& file, std::optional<int64_t> start,
                             const runtime::Records& records) {
  RestoredInputs restored;
  v1::InputsRecord& record = restored.record;
  const auto stored = records.find(runtime::kInputsKey);
  const auto stored_file = records.find(runtime::kDeviceKey);
  v1::Agent before;
  const bool resumed = stored != records.end() && stored_file != records.end() &&
                       record.ParseFromString(stored->second) &&
                       runtime::ValidPeriod(record.period()) &&
                       before.ParseFromString(stored_file->second);
  if (!resumed) record.Clear();
  const bool same_file = resumed && stored_file->second == file.SerializeAsString();
  // An agent that starts from its store alone is told no start, and keeps the stored one.
  if (same_file && !start) return restored;
  const bool start_moved =
      start != (record.has_start() ? std::optional(record.start()) : std::nullopt);
  record.clear_start();
  if (start) record.set_start(*start);
  if (same_file && !start_moved) return restored;
  restored.unsaved = stored != records.end() || start.has_value();
  if (resumed) {
    record.set_revision(record.revision() + 1);
    DropOutdated(SplitAgent(before), SplitAgent(file), start_moved, record);
  }
  return restored;
}

}  // namespace evenkeel::agent
